import { hasMetadata, trackOf } from './reading.js';
import type { PlayerCommand, PlayerReading } from './source.js';
import { driftOf } from './steady-position.js';

/** A player that never goes quiet is shown after this long all the same. */
export const LONGEST_SETTLE_MS = 1500;

/** Whether `next` may be only a step on the way to another track. `asked` is the command being carried out. */
export function mayBeHalfway(shown: PlayerReading, next: PlayerReading, asked?: PlayerCommand['action']): boolean {
  if (!next.settleMs) return false;
  if (next.unfinished) return true;
  if (trackOf(shown) !== trackOf(next) || (hasMetadata(shown) && !hasMetadata(next))) return true;
  // mpv goes back to zero before it names the next track.
  const restarted = (next.position ?? 1) < 1 && (driftOf(shown, next) ?? 0) < -1;
  if (next.playbackState === shown.playbackState) return restarted && !asked?.startsWith('seek');
  if (next.playbackState === 'stopped') return asked !== 'stop';
  const pausedUnasked = next.playbackState === 'paused' && asked !== 'pause' && asked !== 'toggle';
  return pausedUnasked && next.pausesBetweenTracks === true;
}
