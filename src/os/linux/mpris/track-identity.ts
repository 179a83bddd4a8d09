import type { Track } from './track.js';

/** So many new ids for what went on playing show that the player's ids mean nothing. Sayonara makes one at each read. */
const IDLE_CHANGES = 3;
const START_SECONDS = 2;

/**
 * Tells when another track begins. A radio's titles change within one URL, and a tab's within one id, so those count at
 * once. An id alone counts only if the position starts again too, as when a playlist has the same song twice.
 */
export class TrackIdentity {
  /** Counts the tracks. */
  serial = 0;

  private idleChanges = 0;
  private idChangedAt = Number.NEGATIVE_INFINITY;
  private lastPosition = 0;

  observe(before: Track, after: Track, now: number): boolean {
    const differs = (tag: keyof Track['tags']): boolean => before.tags[tag] !== after.tags[tag];
    if (differs('url') || differs('title')) return this.begin();
    if (!differs('trackId') || ++this.idleChanges >= IDLE_CHANGES) return false;
    if (differs('artist') || differs('album') || before.length !== after.length) {
      this.idleChanges--;
      return this.begin();
    }
    this.idChangedAt = now;
    return false;
  }

  observePosition(position: number, now: number): void {
    const startsAgain = position < Math.min(START_SECONDS, this.lastPosition);
    this.lastPosition = position;
    if (!startsAgain || now - this.idChangedAt > 1 || this.idleChanges >= IDLE_CHANGES) return;
    this.idleChanges = 0;
    this.begin();
  }

  private begin(): true {
    this.serial++;
    this.idChangedAt = Number.NEGATIVE_INFINITY;
    return true;
  }
}
