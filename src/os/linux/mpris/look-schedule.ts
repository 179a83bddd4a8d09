import type { Clock } from '../../../core/clock.js';

/** Lengths, positions and abilities fall into place after a change without a signal. These are the waits between looks. */
const FOLLOW_UPS_MS = [250, 1000, 1250];
/** An end that is further off than this is left to the poll, which comes first. */
const FURTHEST_END_MS = 10_000;

/** When to look at a player that has not signalled: after a change, and where its track should end. */
export class LookSchedule {
  private cancelFollowUp?: () => void;
  private cancelEnd?: () => void;
  private closed = false;

  constructor(
    private readonly clock: Clock,
    private readonly look: () => void,
  ) {}

  followUp(step = 0): void {
    this.cancelFollowUp?.();
    const wait = FOLLOW_UPS_MS[step];
    if (wait === undefined || this.closed) return;
    this.cancelFollowUp = this.clock.after(wait, () => {
      this.followUp(step + 1);
      this.look();
    });
  }

  /** Mopidy and mpd repeat a track without a word. One that stays past its end is asked less and less often. */
  atEnd(secondsLeft: number | undefined): void {
    this.cancelEnd?.();
    if (secondsLeft === undefined || this.closed) return;
    const wait = secondsLeft > 0 ? secondsLeft * 1000 + 50 : Math.max(-secondsLeft * 250, 100);
    if (wait < FURTHEST_END_MS) this.cancelEnd = this.clock.after(wait, this.look);
  }

  close(): void {
    this.closed = true;
    this.cancelFollowUp?.();
    this.cancelEnd?.();
  }
}
