import type { Clock } from '../../../core/clock.js';

const WINDOW_MS = 100;

/** Runs a task at once for the first few requests in each tenth of a second, and once at its end for all the rest. */
export class Throttle {
  private windowEndsAt = 0;
  private runs = 0;
  private cancelWait: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly burst: number,
    private readonly task: () => void,
  ) {}

  request(): void {
    if (this.cancelWait) return;
    const now = this.clock.monotonic();
    if (now >= this.windowEndsAt) this.openWindow(0);
    if (this.runs++ < this.burst) {
      this.task();
      return;
    }
    this.cancelWait = this.clock.after(this.windowEndsAt - now, () => {
      this.cancelWait = undefined;
      this.openWindow(1);
      this.task();
    });
  }

  cancel(): void {
    this.cancelWait?.();
    this.cancelWait = undefined;
  }

  private openWindow(runs: number): void {
    this.windowEndsAt = this.clock.monotonic() + WINDOW_MS;
    this.runs = runs;
  }
}
