// Joins all that a media key's command needs into dist/cli/main.js. Loading it as forty modules takes Node longer than
// the command itself. All else stays where tsc put it, and loads on first use.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build } from 'rolldown';

const MAIN = resolve('dist/cli/main.js');
const JOINED = resolve('dist/cli/commands/run-action.js');
/** `instanceof` needs the one class that the modules outside the bundle know. */
const SHARED = resolve('dist/protocol/errors.js');
const PACKAGE = /^.*node_modules[\\/][^\\/]+/;

const fromMain = (path) => `./${relative(dirname(MAIN), path).replaceAll('\\', '/')}`;

const keepPlaces = {
  name: 'keep-places',
  resolveId(name, importer, { kind }) {
    if (!name.startsWith('.') || !importer || PACKAGE.test(importer)) return null;
    const path = resolve(dirname(importer), name);
    const staysOut = path === SHARED || (kind === 'dynamic-import' && path !== JOINED);
    return staysOut ? { id: fromMain(path), external: true } : path;
  },
  transform: (code, path) => code.replaceAll('import.meta.url', `new URL('${fromMain(path)}', import.meta.url).href`),
};

/** An `import` of one of Node's modules also loads all that this would load lazily, such as every kind of stream. */
const lazyBuiltins = {
  name: 'lazy-builtins',
  // The bundler's own helpers ask for node:module, before they could wrap it.
  resolveId: (name) => (name.startsWith('node:') && name !== 'node:module' ? `\0${name}.cjs` : null),
  load: (id) => (id.startsWith('\0node:') ? `module.exports = process.getBuiltinModule('${id.slice(1, -4)}');` : null),
};

function licences({ moduleIds }) {
  const folders = new Set(moduleIds.flatMap((id) => PACKAGE.exec(id) ?? []));
  const fileIn = (folder) => readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
  return [...folders].map((folder) => `/*!\n${readFileSync(join(folder, fileIn(folder)), 'utf8')}*/`).join('\n');
}

await build({
  input: MAIN,
  platform: 'node',
  plugins: [lazyBuiltins, keepPlaces],
  makeAbsoluteExternalsRelative: false,
  output: { file: MAIN, codeSplitting: false, comments: false, postFooter: licences },
});
