/** How this copy of the command line is started, for hints that can be typed as they stand. */
import { realpathSync } from 'node:fs';
import { delimiter, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const MAIN_FILE = fileURLToPath(new URL('../cli/main.js', import.meta.url));

export function leadsTo(link: string, file: string): boolean {
  try {
    return realpathSync(link) === file;
  } catch {
    return false;
  }
}

/** npm links a command into a folder of the PATH or, on Windows, puts a script there beside its `node_modules`. */
function isOnPath({ PATH = '' }: NodeJS.ProcessEnv): boolean {
  const places = ['nowplayd', 'node_modules/nowplayd/dist/cli/main.js'];
  // npm and npx put these on the PATH only while their own command runs.
  const lasting = PATH.split(delimiter).filter((folder) => !folder.endsWith(`node_modules${sep}.bin`));
  return lasting.some((folder) => places.some((place) => leadsTo(join(folder, place), MAIN_FILE)));
}

/** Double quotes suit sh, cmd and PowerShell alike. Where they would not keep a path whole, it is no Windows path. */
export function quotedPath(path: string): string {
  if (/^[\w/.:@+-]+$/.test(path)) return path;
  return /["$`!]/.test(path) ? `'${path.replaceAll("'", "'\\''")}'` : `"${path}"`;
}

/** Works in any folder. */
export function commandForTerminal(env: NodeJS.ProcessEnv): string {
  return isOnPath(env) ? 'nowplayd' : `node ${quotedPath(MAIN_FILE)}`;
}

/** Gives no path away. A service has a PATH of its own, so there an installed package is known by where it lies. */
export function commandForPages(env: NodeJS.ProcessEnv): string {
  return MAIN_FILE.includes(`${sep}node_modules${sep}`) || isOnPath(env) ? 'nowplayd' : 'node dist/cli/main.js';
}

/** Hints are written for an installed copy, as in `nowplayd doctor`. This puts in the command that is really typed. */
export function withCommand(hint: string, command: string): string {
  return hint.replace(/(?<=`)nowplayd(?=[ `])/g, () => command);
}
