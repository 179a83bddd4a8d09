// Makes `npm start` and `npm test` work in a fresh clone: installs and builds, each only when it is out of date.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function changedAt(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => changedAt(join(path, name))));
}

const isStale = (output, inputs) => inputs.some((input) => changedAt(input) > changedAt(output));

if (!existsSync('node_modules/typescript') || isStale('node_modules/.package-lock.json', ['package-lock.json'])) {
  console.error('Installing dependencies…');
  // The flags undo what `npm install -g` and NODE_ENV=production would otherwise pass down.
  const flags = '--global=false --prefix . --include=dev --ignore-scripts --no-audit --no-fund';
  // Through a shell, since on Windows npm is a batch file.
  execSync(`npm ci ${flags} --loglevel=error`, { stdio: ['ignore', 2, 2] });
}

if (isStale('dist/.built', ['src', 'web', 'scripts', 'tsconfig.json', 'package-lock.json'])) {
  console.error('Building…');
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: ['ignore', 2, 2] });
}
