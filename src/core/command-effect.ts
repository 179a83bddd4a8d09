/** Whether a command's effect can be seen. */
import { differs } from '../protocol/merge-patch.js';
import { positionAt } from '../protocol/position.js';
import { cameNear } from './output-level.js';
import { hasMetadata, isAudible, trackOf } from './reading.js';
import type { PlayerCommand, PlayerReading } from './source.js';

export interface Observation {
  before: PlayerReading;
  /** Undefined if the player has gone. */
  after: PlayerReading | undefined;
  /** What was sent to reach the goal: itself, or an equivalent. */
  sent: PlayerCommand;
  sentAt: number;
  now: number;
}

/** Players round positions down to whole seconds. */
const SEEK_SLACK_SECONDS = 1.5;

const STATED_EFFECTS: readonly PlayerCommand['action'][] = [
  ...(['play', 'pause', 'toggle', 'stop', 'seekto', 'seekforward', 'seekbackward'] as const),
  ...(['setrate', 'setshuffle', 'setrepeat', 'setvolume'] as const),
];

/** A hang-up or a slide may change nothing that we can read, so later commands should not wait for it to show. */
export function isEffectExpected({ action }: PlayerCommand, before: PlayerReading): boolean {
  if (before.source === 'mediakeys') return false;
  return action === 'nexttrack' || action === 'previoustrack' ? hasMetadata(before) : STATED_EFFECTS.includes(action);
}

/** How far the position is from where it would be had nothing been sent. */
function jump(before: PlayerReading, after: PlayerReading, now: number): number {
  return (positionAt(after, now) ?? 0) - (positionAt(before, now) ?? 0);
}

function landedAt(target: number, before: PlayerReading, after: PlayerReading, sentAt: number, now: number): boolean {
  const position = positionAt(after, now);
  if (position === undefined) return false;
  const since = positionAt({ ...after, position: target, updatedAt: sentAt }, now) ?? target;
  if (position < target - SEEK_SLACK_SECONDS || position > since + SEEK_SLACK_SECONDS) return false;
  // A short seek is within the slack even if the player ignores it, so it must also have moved most of the way.
  const distance = target - (positionAt(before, sentAt) ?? target);
  return (Math.abs(distance) < 1 && !before.motion) || jump(before, after, now) / distance > 0.4;
}

export function effectShows(command: PlayerCommand, { before, after, sent, sentAt, now }: Observation): boolean {
  // mpv exits and Firefox leaves the bus when they are stopped.
  if (!after) return sent.action === 'stop' || sent.action === 'hangup';
  const playing = after.playbackState === 'playing';
  const quiet = !isAudible(after) && !(before.motion && after.motion);
  const isAtStart = (positionAt(after, sentAt) ?? 0) < SEEK_SLACK_SECONDS + (now - sentAt) / 1000;
  const otherTrack = trackOf(before) !== trackOf(after);
  switch (command.action) {
    case 'play':
      return playing;
    case 'pause':
      return quiet;
    case 'toggle':
      return playing !== (before.playbackState === 'playing') || (before.motion === 'moving' && quiet);
    case 'stop':
      return quiet && (sent.action !== 'stop' || isAtRest(after));
    case 'nexttrack':
    case 'previoustrack':
      return otherTrack || (isAtStart && jump(before, after, now) < -SEEK_SLACK_SECONDS) || stoppedNow(before, after);
    case 'seekto':
      return landedAt(command.seekTime, before, after, sentAt, now);
    case 'seekforward':
    case 'seekbackward':
      return command.seekTime !== undefined && landedAt(command.seekTime, before, after, sentAt, now);
    case 'setrate':
      return Math.abs((after.playbackRate ?? 1) - command.playbackRate) <= 0.01 * command.playbackRate;
    case 'setshuffle':
      return after.shuffle === command.shuffle;
    case 'setrepeat':
      return after.repeat === command.repeat;
    case 'setvolume':
      return after.volume !== undefined && cameNear(command.volume, before.volume ?? after.volume, after.volume);
    default:
      return differs(before, after);
  }
}

/** Some players have no stopped state, and pause at the start. A page has only paused, wherever it is. */
function isAtRest({ playbackState, position, source }: PlayerReading): boolean {
  return playbackState === 'stopped' || position === 0 || source === 'published';
}

function stoppedNow(before: PlayerReading, after: PlayerReading): boolean {
  return after.playbackState === 'stopped' && before.playbackState !== 'stopped';
}
