// The tests that need the rig of `npm run test:windows`.
import { defineConfig } from 'vitest/config';
import { NEEDS_WINE, SHARED } from './vitest.config.js';

export default defineConfig({
  test: { ...SHARED, include: [`${NEEDS_WINE}/*.test.ts`], testTimeout: 180_000, maxWorkers: 2 },
});
