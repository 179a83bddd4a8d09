import type { Clock } from '../../core/clock.js';

const FIRST_WAIT_MS = 250;
/** A run that lasts this long has worked, so its end is no reason to wait longer. */
const STEADY_AFTER_MS = 10_000;

export interface ReconnectorDeps {
  clock: Clock;
  longestWaitMs: number;
  /** Connects, and calls `ready` once it has. Settles when the connection ends, which `signal` asks for. */
  run(signal: AbortSignal, ready: () => void): Promise<void>;
  /** Hears why a run failed. Another follows. */
  onDown(error: unknown): void;
}

/** Keeps a connection to something that may start late, die and return, waiting longer after each failure. */
export class Reconnector {
  private stopping = new AbortController();
  private running: Promise<void> | undefined;
  private cancelWait: (() => void) | undefined;
  private waitMs = FIRST_WAIT_MS;

  constructor(private readonly deps: ReconnectorDeps) {}

  /** Resolves once the first run is ready or has failed. */
  start(): Promise<void> {
    return new Promise((attempted) => this.attempt(attempted));
  }

  /** There is reason to think that a try would work now. Does nothing to a run that is under way. */
  hurry(): void {
    this.waitMs = FIRST_WAIT_MS;
    if (this.cancelWait) this.attempt();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.stopWaiting();
    await this.running;
  }

  private stopWaiting(): void {
    this.cancelWait?.();
    this.cancelWait = undefined;
  }

  private attempt(attempted?: () => void): void {
    const { clock, longestWaitMs, run, onDown } = this.deps;
    this.stopWaiting();
    // A signal for each run, so that the listeners of past runs are freed with them.
    this.stopping = new AbortController();
    const { signal } = this.stopping;
    const startedAt = clock.monotonic();
    this.running = run(signal, () => attempted?.())
      .catch((error: unknown) => {
        if (!signal.aborted) onDown(error);
      })
      .then(() => {
        attempted?.();
        if (signal.aborted) return;
        if (clock.monotonic() - startedAt > STEADY_AFTER_MS) this.waitMs = FIRST_WAIT_MS;
        this.cancelWait = clock.after(this.waitMs, () => this.attempt());
        this.waitMs = Math.min(this.waitMs * 2, longestWaitMs);
      });
  }
}
