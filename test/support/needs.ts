import { describe } from 'vitest';
import { missingPackages } from '../../scripts/system-packages.mjs';

/** A `describe` for suites that need groups of system packages: skipped without them, but a failure under CI, except on Windows. */
export function describeWith(...groups) {
  const missing = missingPackages(groups);
  const mustRun = process.env.CI && process.platform !== 'win32';
  if (missing.length > 0 && mustRun) throw new Error(`Missing system packages: ${missing.join(' ')}`);
  return describe.skipIf(missing.length > 0);
}
