/** What shows a reading to be only a step on the way to another. `asked` is the command that may have caused it. */
import { hasMetadata, trackOf } from './reading.js';
import type { PlayerCommand, PlayerReading } from './source.js';
import { driftOf } from './steady-position.js';

export type Asked = PlayerCommand['action'] | undefined;

/** Signs that mean a step in some players and nothing in others. */
export type Doubt = 'paused' | 'oldLength' | 'oldPosition' | 'noArtist' | 'oldArtist';

const SLACK_SECONDS = 1.5;

const isSilencing = (asked: Asked): boolean => asked === 'pause' || asked === 'stop';

/** Such a command leaves the player playing, if it was. */
export const isMove = (asked: Asked): boolean => /^seek|track$/.test(asked ?? '');

export function hasPaused(shown: PlayerReading, next: PlayerReading): boolean {
  return shown.playbackState === 'playing' && next.playbackState === 'paused';
}

/** mpv goes back to zero before it names the next track. A track that repeats looks the same. */
export function hasRestarted(shown: PlayerReading, next: PlayerReading, asked: Asked): boolean {
  if (asked?.startsWith('seek') || asked === 'stop' || shown.playbackState === 'stopped') return false;
  return trackOf(shown) === trackOf(next) && (next.position ?? 1) < 1 && (driftOf(shown, next) ?? 0) < -1;
}

/** Whether `next` can hardly be where the player means to end up. */
export function isUnfinished(shown: PlayerReading, next: PlayerReading, asked: Asked): boolean {
  const [was, is] = [shown.playbackState, next.playbackState];
  const isOtherTrack = trackOf(shown) !== trackOf(next);
  if (is === 'stopped' && was !== 'stopped') return !isSilencing(asked) || next.unfinished === true;
  if (next.unfinished) return true;
  if (asked === 'stop' && is === 'playing') return isOtherTrack;
  if (asked === 'play' && is !== 'playing') return isOtherTrack || is !== was;
  if (hasPaused(shown, next) && !isSilencing(asked)) {
    if (isMove(asked) || isOtherTrack || hasRestarted(shown, next, asked)) return true;
  }
  if (is === 'stopped') return false;
  if (!hasMetadata(next)) return hasMetadata(shown) || was === 'stopped';
  if (!isOtherTrack) return asked === 'nexttrack' && hasRestarted(shown, next, asked);
  const lacks = (field: 'title' | 'duration'): boolean =>
    next[field] === undefined && (shown[field] !== undefined || !hasMetadata(shown));
  return lacks('title') || (lacks('duration') && !next.live);
}

export function doubtsAbout(shown: PlayerReading, next: PlayerReading, asked: Asked): Doubt[] {
  const isOtherTrack = trackOf(shown) !== trackOf(next) && next.playbackState !== 'stopped';
  const isRenamed = isOtherTrack && shown.title !== next.title;
  const runsOn = Math.abs(driftOf(shown, next) ?? SLACK_SECONDS) < SLACK_SECONDS;
  const signs: Record<Doubt, boolean> = {
    paused: hasPaused(shown, next) && !isSilencing(asked),
    oldLength: isRenamed && next.duration !== undefined && next.duration === shown.duration,
    oldPosition: isRenamed && !next.live && runsOn && (next.position ?? 0) > 2 * SLACK_SECONDS,
    noArtist: isOtherTrack && next.artist === undefined && (shown.artist !== undefined || !hasMetadata(shown)),
    oldArtist: isRenamed && next.artist !== undefined && next.artist === shown.artist,
  };
  return (Object.keys(signs) as Doubt[]).filter((doubt) => signs[doubt]);
}

/** Whether `next`, which came `ms` after `doubted`, shows that the doubt was right. */
export function isBorneOut(doubt: Doubt, doubted: PlayerReading, next: PlayerReading, ms: number): boolean {
  if (doubt === 'paused') {
    // A person can pause and play within a fifth of a second.
    return (next.playbackState === 'playing' && ms < 70) || (trackOf(doubted) !== trackOf(next) && ms < 400);
  }
  if (ms > 1000 || next.title !== doubted.title) return false;
  if (doubt === 'oldLength') return next.duration !== doubted.duration;
  return doubt === 'oldPosition' ? (driftOf(doubted, next) ?? 0) < -SLACK_SECONDS : next.artist !== doubted.artist;
}
