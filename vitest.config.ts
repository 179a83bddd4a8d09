import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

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

/** Installing takes minutes, and would be left running alone at the end. */
class InstallFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (moduleId.endsWith('/install.test.ts') ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const names = process.platform === 'win32' ? RUNS_ON_WINDOWS : ['**/*'];

export default defineConfig({
  test: {
    ...SHARED,
    sequence: { sequencer: InstallFirst },
    include: names.map((name) => `test/${name}.test.ts`),
    exclude: [`${NEEDS_WINE}/**`],
  },
});
