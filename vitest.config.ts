import { defineConfig } from 'vitest/config';

export const NEEDS_WINE = 'test/os/windows/wine';

/** The others need Unix: its players, signals, file modes or shells. */
const RUNS_ON_WINDOWS = [
  '{core,protocol,project,sources,web,os/windows}/**/*',
  'http/{access,requests}',
  'client/{controller,media-session,publisher,request,session-fields}',
  'server/{released-files,settings}',
  'integrations/{kodi/json-rpc,mqtt/broker-address}',
  'cli/arguments',
];

export const SHARED = {
  // Real players and browsers start slowly on a busy machine. Tests wait on conditions, so these only bound failures.
  testTimeout: 60_000,
  hookTimeout: 90_000,
  expect: { poll: { timeout: 15_000, interval: 25 } },
  maxWorkers: 3,
};

const names = process.platform === 'win32' ? RUNS_ON_WINDOWS : ['**/*'];

export default defineConfig({
  test: { ...SHARED, include: names.map((name) => `test/${name}.test.ts`), exclude: [`${NEEDS_WINE}/**`] },
});
