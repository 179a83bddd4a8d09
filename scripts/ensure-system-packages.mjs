// Before the tests: as root on Debian or Ubuntu, installs the players and tools that are missing. Elsewhere, says how.
import { installPackages } from './install-packages.mjs';
import { missingPackages } from './system-packages.mjs';

// No test that runs on Windows needs any.
if (process.platform === 'win32') process.exit(0);

installPackages(missingPackages());

const missing = missingPackages();
if (missing.length > 0) {
  const outcome = process.env.CI ? 'Under CI every suite must run.' : 'The suites that need them will be skipped.';
  console.error(`Some system packages are missing. ${outcome} On Debian, install them with:`);
  console.error(`  sudo apt-get install --no-install-recommends ${missing.join(' ')}`);
  if (process.env.CI) process.exit(1);
}
