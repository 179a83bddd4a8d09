import type { OperatingSystem } from '../operating-system.js';
import { unix } from '../unix.js';
import { ALLOW_LOCAL_NETWORK } from './advice.js';

export const macos: OperatingSystem = {
  ...unix,
  sources: {
    macos: {
      source: async (deps) => new (await import('./source/macos-source.js')).MacosSource(deps),
      exporter: async (deps) => new (await import('./exporter/macos-exporter.js')).MacosExporter(deps),
      doctorSteps: async (deps) => (await import('./doctor-steps.js')).macosSteps(deps),
    },
  },
  desktop: { isPresent: () => true, browserCommand: (url) => ['/usr/bin/open', url] },
  loginService: async () => (await import('./launchd.js')).launchd(),
  computerNames: async () => (await import('./computer-names.js')).computerNames(),
  connectionHints: { EHOSTUNREACH: `if it is on, macOS may be in the way: ${ALLOW_LOCAL_NETWORK}` },
  lastingNodeLinks: ['/opt/homebrew/bin/node', ...unix.lastingNodeLinks],
};
