/** The two halves of every command: hand it over in time, then read back until its effect shows. */
import { messageOf, NowplaydError } from '../protocol/errors.js';
import type { Clock } from './clock.js';
import { harmlessText } from './secrets.js';

const ANSWER_WITHIN_MS = 2000;
const CONFIRM_WITHIN_MS = 1000;

export function isTimeout(error: unknown): boolean {
  return error instanceof NowplaydError && error.code === 'player_timeout';
}

/** Waits for `sending`, and turns its failure or silence into an error that names the `receiver`. */
export function deliver(clock: Clock, receiver: string, sending: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(ANSWER_WITHIN_MS, () => {
      const message = `${receiver} did not answer within 2 seconds, and may still obey. Check that it is not frozen.`;
      reject(new NowplaydError('player_timeout', message));
    });
    const fail = (cause: unknown): void => {
      const message = `${receiver} could not carry out the command: ${harmlessText(messageOf(cause).slice(0, 300))}`;
      reject(cause instanceof NowplaydError ? cause : new NowplaydError('player_failed', message, { cause }));
    };
    void sending.then(resolve, fail).finally(cancel);
  });
}

/**
 * Reads again and again until the returned function is called, since many a change comes with no signal. The pauses
 * grow with the time that has passed, so a change is found at most about a sixth later than it came.
 */
export function keepReading(clock: Clock, read: () => Promise<void>, { atOnce = true } = {}): () => void {
  const startedAt = clock.monotonic();
  let stopped = false;
  let cancel = (): void => {};
  const readSoon = (): void => {
    if (!stopped) cancel = clock.after(Math.min(Math.max((clock.monotonic() - startedAt) / 6, 4), 40), readNow);
  };
  // A failed reading only leaves things as they were known.
  const readNow = (): void => void read().then(readSoon, readSoon);
  if (atOnce) readNow();
  else readSoon();
  return () => {
    stopped = true;
    cancel();
  };
}

export interface Confirmation {
  clock: Clock;
  refresh(): Promise<void>;
  onChange(listener: () => void): () => void;
  shows(): boolean;
  /** A change has been read but is not shown yet, which is worth waiting for past the deadline. */
  isPending?(): boolean;
  withinMs?: number;
}

/** True as soon as a fresh reading shows the effect; false if none has within a second. */
export function confirm(confirmation: Confirmation): Promise<boolean> {
  const { clock, refresh, onChange, shows, isPending, withinMs = CONFIRM_WITHIN_MS } = confirmation;
  return new Promise((resolve) => {
    let done = false;
    const undos: (() => void)[] = [];
    const finish = (confirmed: boolean): void => {
      done = true;
      for (const undo of undos) undo();
      resolve(confirmed);
    };
    const look = (): void => {
      if (!done && shows()) finish(true);
    };
    const giveUp = (): void => finish(false);
    undos.push(keepReading(clock, () => refresh().then(look)));
    undos.push(onChange(look));
    undos.push(clock.after(withinMs, () => (isPending?.() ? undos.push(clock.after(withinMs, giveUp)) : giveUp())));
  });
}
