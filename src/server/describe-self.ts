import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import type { Clock } from '../core/clock.js';
import type { Self } from '../http/route.js';
import { THIS_OS } from '../os/systems.js';
import type { Listener } from './listener.js';
import { commandForPages, withCommand } from './own-command.js';

/** A Mac that meets its name on a network takes another, and asking for it starts a program. */
const NAMES_LAST_MS = 60_000;

async function askForNames(): Promise<{ display: string; local: string }> {
  const label = hostname().replace(/\..*/, '');
  return (await THIS_OS.computerNames?.()) ?? { display: label, local: label };
}

/** The OS answers to this name by itself, where it does at all. A phone checks that before it relies on it. */
export function lastingUrlOf(url: string, label: string): string | undefined {
  if (!/^(?!localhost$)[\w-]{1,63}$/i.test(label)) return undefined;
  return url.replace('127.0.0.1', `${label.toLowerCase()}.local`);
}

export function describeSelf(
  listener: Listener,
  clock: Clock,
  env: NodeJS.ProcessEnv,
): { self: Self; askedToStop: Promise<void> } {
  let askToStop = (): void => {};
  const askedToStop = new Promise<void>((resolve) => {
    askToStop = resolve;
  });
  let asked: { at: number; names: ReturnType<typeof askForNames> } | undefined;
  const computerNames = (): ReturnType<typeof askForNames> => {
    const at = clock.monotonic();
    if (!asked || at - asked.at > NAMES_LAST_MS) asked = { at, names: askForNames() };
    return asked.names;
  };
  const command = commandForPages(env);
  const self: Self = {
    instance: randomBytes(12).toString('hex'),
    command,
    retell: (hint) => withCommand(hint, command),
    computerName: async () => (await computerNames()).display,
    urls: () => listener.urls(),
    lastingUrl: async () =>
      listener.isOnEveryNetwork ? lastingUrlOf(listener.urls().local, (await computerNames()).local) : undefined,
    askToStop,
  };
  return { self, askedToStop };
}
