import { join } from 'node:path';

/** The full path of one of Windows' own programs. A bare name would be looked for in the current folder first. */
export function systemProgram(name: string, env: NodeJS.ProcessEnv): string {
  return join(env.SystemRoot ?? env.SYSTEMROOT ?? 'C:\\Windows', 'System32', name);
}
