import type { Clock } from '../../core/clock.js';
import { messageOf } from '../../protocol/errors.js';
import { backOffMs, SOUND_AFTER_MS } from './back-off.js';

export interface Running {
  /** Resolves, with the reason, when it can take no more requests. */
  readonly ended: Promise<string>;
  close(): Promise<void>;
}

export interface KeptHelperDeps<Helper> {
  clock: Clock;
  open(): Promise<Helper>;
  onUp(helper: Helper): void;
  /** It would not start, or has ended. Another attempt follows. */
  onDown(reason: string, error?: unknown): void;
}

/** Keeps one helper running: starts it again whenever it ends, and waits longer after each early end. */
export class KeptHelper<Helper extends Running> {
  current?: Helper;

  private attempt?: Promise<void>;
  private cancelAttempt?: () => void;
  private failures = 0;
  private stopped = false;

  constructor(private readonly deps: KeptHelperDeps<Helper>) {}

  /** Resolves after the first attempt. */
  start(): Promise<void> {
    this.attempt = this.deps.open().then(
      (helper) => this.keep(helper),
      (error: unknown) => this.retry(messageOf(error), error),
    );
    return this.attempt;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.cancelAttempt?.();
    await Promise.all([this.attempt, this.current?.close()]);
  }

  private async keep(helper: Helper): Promise<void> {
    if (this.stopped) return helper.close();
    const { clock, onUp } = this.deps;
    const startedAt = clock.monotonic();
    this.current = helper;
    void helper.ended.then((reason) => {
      this.current = undefined;
      if (clock.monotonic() - startedAt > SOUND_AFTER_MS) this.failures = 0;
      this.retry(reason);
    });
    onUp(helper);
  }

  private retry(reason: string, error?: unknown): void {
    if (this.stopped) return;
    this.cancelAttempt = this.deps.clock.after(backOffMs(++this.failures), () => void this.start());
    this.deps.onDown(reason, error);
  }
}
