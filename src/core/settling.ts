/**
 * How long to hold a reading back. One that is whole shows at once, and one that is plainly unfinished waits for the
 * next step. Between the two lie doubts, such as a new title with the old length. Those are learned for each player:
 * a doubt that was borne out is heeded for the next few times, and one that came to nothing is soon let go.
 */
import type { PlayerReading } from './source.js';
import {
  type Asked,
  type Doubt,
  doubtsAbout,
  hasPaused,
  hasRestarted,
  isBorneOut,
  isMove,
  isUnfinished,
} from './unfinished.js';

/** The wait for the next step, when the present one can hardly be the last. */
const UNFINISHED_MS = 600;
/** The wait after a pause, in a player that is not known to pause in passing. */
const GLANCE_MS = 70;

/** How many false alarms a doubt may raise before it is let go: at first, and once it has been borne out. */
const FIRST_CREDIT: Record<Doubt, number> = { paused: 2, oldLength: 1, oldPosition: 1, noArtist: 1, oldArtist: 0 };
const EARNED_CREDIT = 10;

export class Settling {
  private readonly credit = { ...FIRST_CREDIT };
  /** The reading that first raised each doubt, whether or not that was heeded. */
  private readonly raised = new Map<Doubt, { reading: PlayerReading; at: number }>();
  private heeded: Doubt[] = [];

  /** The milliseconds for which `next` should wait for a further step; 0 to show it. */
  waitFor(shown: PlayerReading, next: PlayerReading, asked: Asked, now: number): number {
    const { settleMs, pausesBetweenTracks } = next;
    if (!settleMs) return 0;
    const doubts = doubtsAbout(shown, next, asked);
    // A play of ours says nothing of the pause before it.
    if (asked === 'play') this.raised.delete('paused');
    this.learn(doubts, next, now);
    if (hasPaused(shown, next) && isMove(asked)) this.credit.paused = EARNED_CREDIT;

    this.heeded = [];
    if (isUnfinished(shown, next, asked)) return Math.max(settleMs, UNFINISHED_MS);
    if (hasRestarted(shown, next, asked)) return settleMs;
    if (doubts.includes('paused') && pausesBetweenTracks === true) return settleMs;
    const isUnproven = (doubt: Doubt): boolean => doubt === 'paused' && this.credit.paused <= FIRST_CREDIT.paused;
    this.heeded = doubts.filter((doubt) => this.credit[doubt] > 0 && (pausesBetweenTracks || !isUnproven(doubt)));
    return Math.max(0, ...this.heeded.map((doubt) => (isUnproven(doubt) ? GLANCE_MS : settleMs)));
  }

  /** The last wait ran out with no further step. */
  ranOut(): void {
    for (const doubt of this.heeded.splice(0)) this.credit[doubt]--;
  }

  private learn(doubts: Doubt[], next: PlayerReading, now: number): void {
    for (const [doubt, { reading, at }] of this.raised) {
      if (isBorneOut(doubt, reading, next, now - at)) this.credit[doubt] = EARNED_CREDIT;
      else if (now - at < 1000 && next.title === reading.title && next.playbackState === reading.playbackState)
        continue;
      this.raised.delete(doubt);
    }
    for (const doubt of doubts) if (!this.raised.has(doubt)) this.raised.set(doubt, { reading: next, at: now });
  }
}
