/** Whole-second positions can be this far from the truth. */
export const ROUNDING_SECONDS = 1.05;
/** For how long after a seek the position may be anything. Clementine gives 0, and Audacious the old one. */
const TRANSIT_SECONDS = 0.5;

interface Transit {
  target: number;
  at: number;
  /** The player has said that it went there. */
  announced: boolean;
}

/** What a sample is worth. With `target`, the player is there, whatever the sample says. */
export type Verdict = 'take' | 'ignore' | { target: number };

/** Follows a seek until the position has arrived, and sets aside what the player says on the way. */
export class SeekWatch {
  private transit?: Transit;
  /** Elisa, paused, keeps giving the position from before a seek until it plays. */
  private leftBehind?: { position: number; until: number };

  /** The player has announced a jump that its position does not show yet. */
  isAwaited(now: number): boolean {
    return this.current(now)?.announced === true;
  }

  expect(target: number | undefined, now: number): void {
    this.transit = target === undefined ? undefined : { target, at: now, announced: false };
  }

  /** VLC and browsers also announce where they already are, and Firefox does so first when it is told to seek. */
  announce(position: number, predicted: number | undefined, now: number): void {
    const transit = this.current(now);
    const isAwaited = transit !== undefined && Math.abs(position - transit.target) < ROUNDING_SECONDS;
    if (isAwaited || Math.abs(position - (predicted ?? position)) > 2 * ROUNDING_SECONDS) {
      this.transit = { target: position, at: now, announced: true };
    } else if (transit?.announced) {
      this.transit = undefined;
    }
  }

  /** Playback has begun, so a position that was left behind will soon be put right. */
  noteStart(now: number): void {
    if (this.leftBehind) this.leftBehind.until = now + TRANSIT_SECONDS;
  }

  reset(): void {
    this.transit = this.leftBehind = undefined;
  }

  /** @param speed 0 while the player does not play. */
  judge(position: number, predicted: number | undefined, speed: number, now: number): Verdict {
    const transit = this.current(now);
    const isLeftBehind = position === this.leftBehind?.position && now < this.leftBehind.until;
    const past = position - (transit?.target ?? Number.NaN);
    const hasArrived = transit && past > -ROUNDING_SECONDS && past < ROUNDING_SECONDS + (now - transit.at) * speed;
    if (hasArrived || (!transit && !isLeftBehind)) {
      this.reset();
      return 'take';
    }
    const hasStayed = isLeftBehind || Math.abs(position - (predicted ?? Number.NaN)) <= ROUNDING_SECONDS;
    // While it plays, its word is not taken for it: a position that really moved will show that.
    if (!transit?.announced || speed !== 0 || !hasStayed) return 'ignore';
    this.transit = undefined;
    this.leftBehind = { position, until: Number.POSITIVE_INFINITY };
    return { target: transit.target };
  }

  private current(now: number): Transit | undefined {
    return this.transit && now - this.transit.at < TRANSIT_SECONDS ? this.transit : undefined;
  }
}
