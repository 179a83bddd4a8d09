import { spawnSync } from 'node:child_process';
import { findProgram } from './system-packages.mjs';

function aptGet(...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync('apt-get', ['-qq', ...args], { env, stdio: ['ignore', 'ignore', 'inherit'] }).status === 0;
}

/** Installs what it can of these Debian packages. It does nothing unless it is root on Debian or Ubuntu. */
export function installPackages(wanted) {
  if (wanted.length === 0 || process.getuid?.() !== 0 || !findProgram('apt-get')) return;
  console.error(`Installing the system packages that the tests need: ${wanted.join(' ')}`);
  const install = (...names) => aptGet('install', '-y', '--no-install-recommends', ...names);
  aptGet('update');
  // One name that this distribution lacks would stop them all.
  if (!install(...wanted)) for (const name of wanted) install(name);
}
