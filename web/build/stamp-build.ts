import { createHash } from 'node:crypto';
import type { Plugin } from 'vite';

/**
 * Names the build after its content, and writes that name into each page, the service worker and `build.json`. A page
 * whose name differs from the server's is out of date. The worker is also told which files make up the shell.
 */
export function stampBuild(): Plugin {
  return {
    name: 'stamp-build',
    enforce: 'post',
    generateBundle(_, bundle) {
      const files = Object.values(bundle).sort((a, b) => a.fileName.localeCompare(b.fileName));
      const hash = createHash('sha256');
      for (const file of files) hash.update(file.type === 'chunk' ? file.code : file.source);
      const build = hash.digest('hex').slice(0, 16);
      // The setup page is of no use without the server, so no device keeps it.
      const assets = files.map(({ fileName }) => fileName).filter((name) => /^assets\/(?!setup-)/.test(name));

      for (const file of files) {
        if (file.type === 'chunk' && file.fileName === 'sw.js') {
          file.code = `const BUILD = ${JSON.stringify({ name: build, assets })};\n${file.code}`;
        } else if (file.type === 'asset' && file.fileName.endsWith('.html')) {
          file.source = `${file.source}`.replace('</head>', `<meta name="build" content="${build}"></head>`);
        }
      }
      this.emitFile({ type: 'asset', fileName: 'build.json', source: JSON.stringify({ build }) });
    },
  };
}
