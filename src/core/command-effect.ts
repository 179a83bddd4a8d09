/** Whether a command's effect can be seen. */
import { createMergePatch } from '../protocol/merge-patch.js';
import { positionAt } from '../protocol/position.js';
import type { SystemOutput } from '../protocol/state.js';
import { hasMetadata, trackOf } from './reading.js';
import type { PlayerCommand, PlayerReading } from './source.js';

export interface Observation {
  before: PlayerReading;
  /** Undefined if the player has gone. */
  after: PlayerReading | undefined;
  sentAt: number;
  now: number;
}

/** Players round positions down to whole seconds, and volumes to their own steps. */
const SEEK_SLACK_SECONDS = 1.5;
const VOLUME_SLACK = 0.04;
const SAME_LEVEL = 0.006;

const STATED_EFFECTS: readonly PlayerCommand['action'][] = [
  ...(['play', 'pause', 'toggle', 'stop', 'seekto', 'seekforward', 'seekbackward'] as const),
  ...(['setrate', 'setshuffle', 'setrepeat', 'setvolume'] as const),
];

/** A hang-up or a slide may change nothing that we can read, so later commands should not wait for it to show. */
export function isEffectExpected({ action }: PlayerCommand, before: PlayerReading): boolean {
  if (before.source === 'mediakeys') return false;
  return action === 'nexttrack' || action === 'previoustrack' ? hasMetadata(before) : STATED_EFFECTS.includes(action);
}

function levelReached(wanted: number, before: number | undefined, after: number | undefined): boolean {
  if (after === undefined) return false;
  return Math.abs(after - wanted) <= (after === before ? SAME_LEVEL : VOLUME_SLACK);
}

export function outputShows(change: Partial<SystemOutput>, before: SystemOutput, after?: SystemOutput): boolean {
  if (change.output !== undefined) return after?.output === change.output;
  if (change.muted !== undefined) return after?.muted === change.muted;
  return levelReached(change.volume ?? before.volume, before.volume, after?.volume);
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
  return Math.abs(distance) < 1 || jump(before, after, now) / distance > 0.4;
}

export function effectShows(command: PlayerCommand, { before, after, sentAt, now }: Observation): boolean {
  // mpv exits and Firefox leaves the bus when they are stopped.
  if (!after) return command.action === 'stop' || command.action === 'hangup';
  const playing = after.playbackState === 'playing';
  const otherTrack = trackOf(before) !== trackOf(after);
  switch (command.action) {
    case 'play':
      return playing;
    case 'pause':
      return !playing;
    case 'toggle':
      return playing !== (before.playbackState === 'playing');
    case 'stop':
      // A page has no stopped state to report: the Media Session API knows only paused.
      return after.playbackState === 'stopped' || (after.source === 'published' && !playing);
    case 'nexttrack':
    case 'previoustrack':
      return otherTrack || jump(before, after, now) < -SEEK_SLACK_SECONDS || stoppedNow(before, after);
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
      return levelReached(command.volume, before.volume, after.volume);
    default:
      return createMergePatch(before, after) !== undefined;
  }
}

function stoppedNow(before: PlayerReading, after: PlayerReading): boolean {
  return after.playbackState === 'stopped' && before.playbackState !== 'stopped';
}
