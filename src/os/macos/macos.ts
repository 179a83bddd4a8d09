import type { OperatingSystem } from '../operating-system.js';
import { unix } from '../unix.js';

export const macos: OperatingSystem = {
  ...unix,
  sources: {
    macos: {
      source: async (deps) => new (await import('./source/macos-source.js')).MacosSource(deps),
      exporter: async (deps) => new (await import('./exporter/macos-exporter.js')).MacosExporter(deps),
      doctorSteps: async (deps) => (await import('./doctor-steps.js')).macosSteps(deps),
    },
  },
  loginService: async () => (await import('./launchd.js')).launchd(),
  lastingNodeLinks: ['/opt/homebrew/bin/node', ...unix.lastingNodeLinks],
};
