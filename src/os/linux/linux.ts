import { readFileSync } from 'node:fs';
import type { OperatingSystem } from '../operating-system.js';
import { unix } from '../unix.js';

function startOfProcess(pid: number): string | undefined {
  try {
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
    return state === 'Z' ? undefined : fields[18];
  } catch {
    return undefined;
  }
}

export const linux: OperatingSystem = {
  ...unix,
  sources: {
    mpris: {
      source: async (deps) => new (await import('./mpris/mpris-source.js')).MprisSource(deps),
      exporter: async (deps) => new (await import('./exporter/mpris-exporter.js')).MprisExporter(deps),
    },
    pulse: {
      source: async (deps) => new (await import('./pulse/pulse-source.js')).PulseSource(deps),
    },
  },
  loginService: async (env) => (await import('./systemd.js')).systemd(env),
  startOfProcess,
  lastingNodeLinks: [...unix.lastingNodeLinks, '/home/linuxbrew/.linuxbrew/bin/node'],
};
