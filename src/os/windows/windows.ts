import type { OperatingSystem } from '../operating-system.js';
import { systemProgram } from './system-program.js';

export const windows: OperatingSystem = {
  sources: {},
  desktop: {
    isPresent: () => true,
    // `start` is part of the shell, which would read `&` and `%` in the address.
    browserCommand: (url, env) => [systemProgram('rundll32.exe', env), 'url.dll,FileProtocolHandler', url],
  },
  startOfProcess: () => undefined,
  lastingNodeLinks: [],
  dataFolderVariables: ['LOCALAPPDATA'],
};
