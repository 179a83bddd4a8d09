/** Imports run one way. The table in docs/contributing/architecture.md is the only statement of the layers, and this holds it. */
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { describe, expect, it } from 'vitest';

const ROOT = join(import.meta.dirname, '../..');
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const quoted = (cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, name]) => name);

/** Each folder, with the folders under src that it may import. */
const LAYERS = new Map(
  [...read('docs/contributing/architecture.md').matchAll(/^\| (`(?:src\/|web).*?)\|.*\|(.*)\|$/gm)].flatMap(
    ([, folders, allowed]) =>
      quoted(folders).map((folder) => [folder, [folder, ...['protocol', ...quoted(allowed)].map((to) => `src/${to}`)]]),
  ),
);

const FILES = ['src', 'web/src'].flatMap((top) =>
  readdirSync(join(ROOT, top), { recursive: true })
    .map((name) => `${top}/${name.replaceAll('\\', '/')}`)
    .filter((path) => /\.tsx?$/.test(path)),
);

const IMPORTS = FILES.flatMap((file) =>
  [...read(file).matchAll(/(?:from |import[ (])'([^']+)'/g)].map(([, name]) => ({
    file,
    target: name.startsWith('.') ? posix.join(dirname(file), name) : name,
  })),
);

const isIn = (path, folder) => path.startsWith(`${folder}/`);
const systemOf = (path) => /^src\/os\/(?!helper\/)(\w+)\//.exec(path)?.[1];

describe('the layers', () => {
  it('import only what the manual allows them', () => {
    const inner = IMPORTS.filter(({ target }) => isIn(target, 'src'));
    const allowedFor = (file) => [...LAYERS].find(([folder]) => isIn(file, folder))?.[1] ?? [];
    expect(inner.length).toBeGreaterThan(500);
    expect(inner.filter(({ file, target }) => !allowedFor(file).some((folder) => isIn(target, folder)))).toEqual([]);
  });

  it('keep Node and Fastify out of the protocol and the core', () => {
    const pure = IMPORTS.filter(({ file }) => isIn(file, 'src/protocol') || isIn(file, 'src/core'));
    expect(pure.filter(({ target }) => /^(node:|@?fastify|ws$)/.test(target))).toEqual([]);
  });

  it("reach an OS's folder only through the table", () => {
    const crossing = IMPORTS.filter(({ file, target }) => systemOf(target) && systemOf(target) !== systemOf(file));
    expect([...new Set(crossing.map(({ file }) => file))]).toEqual(['src/os/systems.ts']);
  });

  it('ask which OS this is in one place', () => {
    expect(FILES.filter((file) => /process\.platform|\bplatform\(\)/.test(read(file)))).toEqual(['src/os/systems.ts']);
  });
});
