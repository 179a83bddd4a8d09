import type { PlayerReading } from '../../../core/source.js';

/** A position creeps on for a moment after a pause or a seek. */
const CREEP_SECONDS = 0.3;
/** How far a position must have gone, in two steps or more, to be moving. */
const MOVING_SECONDS = 0.5;
/** A step shows that it moves now only if the sample before is no older than this. */
const FRESH_SECONDS = 0.3;
/** For how long it must stay to be still. A whole number may be one that is rounded. */
const STILL_SECONDS = { exact: 0.6, whole: 1.2 };

/** Tells a player that plays, though it says that it does not, by its position. Times are seconds. */
export class QuietMotion {
  private last?: { position: number; since: number; at: number; isFresh: boolean };
  private run = { steps: 0, seconds: 0 };
  private creepsUntil = 0;
  private isKnown = false;
  /** It paused when it was told to and counts on, as Firefox does. That is no sign of sound. */
  private mayCountOn = false;

  get motion(): PlayerReading['motion'] {
    if (!this.last || this.mayCountOn) return undefined;
    if (this.run.steps >= 2 && this.run.seconds >= MOVING_SECONDS && this.last.isFresh) return 'moving';
    return this.run.steps > 0 || !this.isKnown ? 'unsure' : undefined;
  }

  /** It has just ceased to say that it plays. With `obeyed`, because it was told to. */
  halt(now: number, { obeyed }: { obeyed: boolean }): void {
    this.startAnew(now);
    this.isKnown = true;
    this.mayCountOn = obeyed;
  }

  /** The track or the place in it has changed. One that was moving must be seen to stand still again. */
  jump(now: number): void {
    this.isKnown &&= this.run.steps === 0;
    this.startAnew(now);
  }

  /** It may have begun to play without saying so, and has to be seen to stand still again. */
  doubt(now: number): void {
    this.isKnown = this.mayCountOn = false;
    if (this.last && this.run.steps === 0) this.last.since = now;
  }

  sample(position: number, rate: number, now: number): void {
    const { last } = this;
    if (last?.position === position) {
      last.at = now;
      last.isFresh = false;
      if (now - last.since < STILL_SECONDS[Number.isInteger(position) ? 'whole' : 'exact']) return;
      this.run = { steps: 0, seconds: 0 };
      this.isKnown = true;
      this.mayCountOn = false;
      return;
    }
    this.last = { position, since: now, at: now, isFresh: now - (last?.at ?? 0) < FRESH_SECONDS };
    if (!last || now < this.creepsUntil) return;
    const moved = position - last.position;
    const isInPace =
      moved >= Math.min(MOVING_SECONDS, (now - last.at) / 2) && moved <= (now - last.since) * rate + 1.05;
    // A jump that came with no word.
    if (!isInPace) this.isKnown &&= this.run.steps === 0;
    this.run = isInPace ? { steps: this.run.steps + 1, seconds: this.run.seconds + moved } : { steps: 0, seconds: 0 };
  }

  private startAnew(now: number): void {
    this.last = undefined;
    this.run = { steps: 0, seconds: 0 };
    this.creepsUntil = now + CREEP_SECONDS;
  }
}
