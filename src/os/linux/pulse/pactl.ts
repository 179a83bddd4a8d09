/** Runs pactl, which speaks to PulseAudio and to PipeWire alike. */
import { execFile, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { quote } from '../../../protocol/errors.js';
import { Unavailable } from '../unavailable.js';

const ANSWER_WITHIN_MS = 2000;

const START_A_SERVER =
  'Start PulseAudio, or PipeWire with pipewire-pulse, and run nowplayd as the user whose session that is. ' +
  '`pactl info` must work where nowplayd runs.';

/** pactl translates its output. */
function untranslated(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return { ...env, LC_ALL: 'C' };
}

function explain(error: { code?: unknown } | undefined, stderr: string): Unavailable {
  if (error?.code === 'ENOENT') {
    return new Unavailable('pactl is not installed.', 'Install pulseaudio-utils (on Arch, libpulse).');
  }
  if (stderr.includes('No such entity')) {
    return new Unavailable('The sound server has no output.', 'Connect or enable a sound output.');
  }
  if (stderr.includes('No valid command')) {
    return new Unavailable('This pactl is too old to read the volume.', 'Install version 15 or later.');
  }
  const said = stderr.trim().split('\n')[0];
  return new Unavailable(`No sound server answers${said ? `: pactl says ${quote(said)}` : ''}.`, START_A_SERVER);
}

/** What the command prints. Throws an Unavailable. */
export function pactl(env: NodeJS.ProcessEnv, ...args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { env: untranslated(env), timeout: ANSWER_WITHIN_MS, killSignal: 'SIGKILL' } as const;
    execFile('pactl', args, options, (error, stdout, stderr) => {
      if (error) reject(explain(error, stderr));
      else resolve(stdout);
    });
  });
}

/** Passes on each of the server's events. Resolves, with the reason, when the server has gone or `signal` ends it. */
export function subscribe(
  env: NodeJS.ProcessEnv,
  signal: AbortSignal,
  onLine: (line: string) => void,
): Promise<Unavailable> {
  const child = spawn('pactl', ['subscribe'], { env: untranslated(env), signal, stdio: ['ignore', 'pipe', 'pipe'] });
  let failure: NodeJS.ErrnoException | undefined;
  let stderr = '';
  child.on('error', (error) => {
    failure = error;
  });
  child.stderr.on('data', (chunk) => {
    stderr ||= String(chunk);
  });
  createInterface({ input: child.stdout }).on('line', onLine);
  return new Promise((resolve) => child.on('close', () => resolve(explain(failure, stderr))));
}
