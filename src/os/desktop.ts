import { spawn } from 'node:child_process';
import { NowplaydError } from '../protocol/errors.js';

/** The screen that the person sits at. */
export interface Desktop {
  isPresent(env: NodeJS.ProcessEnv): boolean;
  /** The program that hands a web address to the default browser, and its arguments. No shell reads them. */
  browserCommand(url: string, env: NodeJS.ProcessEnv): [program: string, ...args: string[]];
}

/** An opener may last as long as the browser that it started. One that has not failed by now has done its work. */
const FAILS_WITHIN_MS = 1500;

/** Whether a page opened from here would be seen. Over SSH it would not, whatever screen the computer has. */
export function hasDesktop(desktop: Desktop, env: NodeJS.ProcessEnv): boolean {
  return !env.SSH_CONNECTION && !env.SSH_TTY && desktop.isPresent(env);
}

/** Opens a page in the default browser. An error never quotes the address, which may hold a code. */
export async function openInBrowser(desktop: Desktop, url: string, env: NodeJS.ProcessEnv): Promise<void> {
  // An opener would as readily run a file, or take the text for a flag.
  if (!/^https?:\/\//.test(url)) throw new NowplaydError('invalid_request', 'Only a web address can be opened.');
  const [program, ...args] = desktop.browserCommand(url, env);
  // Detached, so that Ctrl-C in this terminal does not close the browser.
  const opener = spawn(program, args, { env, detached: true, stdio: 'ignore' });
  let timer: NodeJS.Timeout | undefined;
  const problem = await new Promise<string | undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), FAILS_WITHIN_MS);
    opener.on('error', ({ code }: NodeJS.ErrnoException) => resolve(code === 'ENOENT' ? 'it is not installed' : code));
    opener.on('exit', (status, signal) => resolve(status === 0 ? undefined : `it ended with ${signal ?? status}`));
  });
  clearTimeout(timer);
  opener.unref();
  if (problem) throw new NowplaydError('internal', `${program} could not open a browser: ${problem}.`);
}
