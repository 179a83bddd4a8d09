import { defineConfig } from 'vitest/config';

export const NEEDS_WINE = 'test/os/windows/wine';

export const SHARED = {
  // Real players and browsers start slowly on a busy machine. Tests wait on conditions, so these only bound failures.
  testTimeout: 60_000,
  hookTimeout: 90_000,
  expect: { poll: { timeout: 15_000, interval: 25 } },
  maxWorkers: 3,
};

export default defineConfig({
  test: { ...SHARED, include: ['test/**/*.test.ts'], exclude: [`${NEEDS_WINE}/**`] },
});
