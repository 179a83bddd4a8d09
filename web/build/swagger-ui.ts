import { copyFileSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const FILES = {
  'swagger-ui-bundle.js': 'swagger-ui-bundle.js',
  'swagger-ui.css': 'swagger-ui.css',
  'swagger-ui-bundle.js.LICENSE.txt': 'LICENSE-bundled',
  LICENSE: 'LICENSE',
  NOTICE: 'NOTICE',
};

/** Copies the two files of Swagger UI that /docs needs, with their licences, so that no user installs the rest. */
export function swaggerUi(folder: string): Plugin {
  return {
    name: 'swagger-ui',
    closeBundle() {
      const { resolve } = createRequire(import.meta.url);
      mkdirSync(folder, { recursive: true });
      for (const [from, to] of Object.entries(FILES))
        copyFileSync(resolve(`swagger-ui-dist/${from}`), join(folder, to));
    },
  };
}
