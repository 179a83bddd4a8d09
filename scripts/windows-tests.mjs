// `npm run test:windows [-- FILTER]` runs the Windows code under Wine; `-- --bench` measures it instead.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { installPackages } from './install-packages.mjs';
import { PACKAGES, prepareRig, startWine, stopWine } from './windows-rig.mjs';

// It also moves to the root of the repository.
await import('./ensure-built.mjs');

const missing = () => Object.keys(PACKAGES).filter((name) => !existsSync(PACKAGES[name]));
const filters = process.argv.slice(2);
const job = filters.includes('--bench')
  ? ['--import', 'tsx', 'test/os/windows/wine/bench.ts']
  : ['node_modules/vitest/vitest.mjs', 'run', '--config', 'vitest.wine.config.ts', ...filters];

try {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error(
      'The rig needs Debian on x64. On Windows itself, run `npm test` and `nowplayd doctor --self-test`.',
    );
  }
  installPackages(missing());
  if (missing().length > 0) throw new Error(`Run: sudo apt-get install --no-install-recommends ${missing().join(' ')}`);
  prepareRig();
  startWine();
  process.exitCode = spawnSync(process.execPath, job, { stdio: 'inherit' }).status ?? 1;
  stopWine();
} catch (error) {
  console.error(`The Windows tests cannot run. ${error.message}`);
  process.exitCode = 1;
}
