/** With one picture to spare, this makes at most nine in any second. Elgato allows ten. */
export const FRAME_MS = 130;

/**
 * Spaces out the pictures of one key. What moves by itself keeps to the beat and so always leaves one to spare, which
 * lets the answer to a press show at once, even in the middle of a scrolling title.
 */
export class Pace {
  private nextBeat = Number.NEGATIVE_INFINITY;

  /** The milliseconds until a picture may be sent. */
  wait(now: number, isNews: boolean): number {
    return Math.max(this.nextBeat - (isNews ? FRAME_MS : 0) - now, 0);
  }

  noteSent(now: number): void {
    this.nextBeat = Math.max(this.nextBeat, now) + FRAME_MS;
  }
}
