import { positionAt } from '../protocol/position.js';
import { trackOf } from './reading.js';
import type { PlayerReading } from './source.js';

/** Some players give whole seconds only, so a sample can be that far off with nothing having happened. */
const SAMPLED_SLACK_SECONDS = 1.5;
const EXACT_SLACK_SECONDS = 0.01;
/** Less than this between two readings in a row is the player's own unevenness. */
const SMALLEST_JUMP_SECONDS = 0.25;

/** How far `next` is from where `before` would be by then. Undefined unless both have a position. */
export function driftOf(before: PlayerReading, next: PlayerReading): number | undefined {
  if (next.position === undefined || next.updatedAt === undefined) return undefined;
  const predicted = positionAt(before, next.updatedAt);
  return predicted === undefined ? undefined : next.position - predicted;
}

/** Whether a seek has landed between two readings. The first read-back may come before it has. */
export function hasJumped(previous: PlayerReading | undefined, next: PlayerReading): boolean {
  return previous !== undefined && Math.abs(driftOf(previous, next) ?? 0) > SMALLEST_JUMP_SECONDS;
}

/** Keeps the anchor of `shown` for as long as it predicts `next`, so that steady playback changes nothing. */
export function steadyPosition<T extends PlayerReading>(shown: T | undefined, next: T, sought: boolean): T {
  if (!shown) return next;
  const sameMotion = shown.playbackState === next.playbackState && shown.playbackRate === next.playbackRate;
  const drift = driftOf(shown, next);
  if (!sameMotion || drift === undefined || trackOf(shown) !== trackOf(next)) return next;
  const slack = sought || next.exactPosition ? EXACT_SLACK_SECONDS : SAMPLED_SLACK_SECONDS;
  if (Math.abs(drift) > slack) return next;
  return { ...next, position: shown.position, updatedAt: shown.updatedAt };
}
