import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'vite';
import { appIcons } from './build/app-icons.js';
import { precompress } from './build/precompress.js';
import { stampBuild } from './build/stamp-build.js';
import { swaggerUi } from './build/swagger-ui.js';

const root = import.meta.dirname;
const pages = readdirSync(root).filter((name) => name.endsWith('.html'));

export default defineConfig({
  // Relative addresses keep the pages working under a proxy's sub-path.
  base: './',
  plugins: [
    appIcons(join(root, 'public/icon.svg')),
    stampBuild(),
    precompress(),
    swaggerUi(join(root, '../dist/web/docs')),
  ],
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    // The oldest that matter: the browser inside OBS, and the last iOS of the iPhone 6s and 7.
    target: ['chrome103', 'safari15.4', 'ios15.4', 'firefox115'],
    // The content security policy allows nothing inline.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      input: {
        ...Object.fromEntries(pages.map((name) => [name.replace('.html', ''), join(root, name)])),
        sw: join(root, 'src/worker/service-worker.ts'),
      },
      // A service worker governs only what lies below its own address, which must never change.
      output: { entryFileNames: ({ name }) => (name === 'sw' ? 'sw.js' : 'assets/[name]-[hash].js') },
    },
  },
});
