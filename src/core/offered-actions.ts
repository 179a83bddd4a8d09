import { PLAYER_ACTIONS, type PlayerAction } from '../protocol/actions.js';
import type { PlayerReading } from './source.js';

/** The player's own actions, and those that can be built from them. */
export function offeredActions(reading: PlayerReading): PlayerAction[] {
  const offered = new Set(reading.actions);
  const derive = (base: PlayerAction, ...derived: PlayerAction[]): void => {
    if (offered.has(base)) for (const action of derived) offered.add(action);
  };
  const playing = reading.playbackState === 'playing';
  if (isObserved(reading)) {
    derive('toggle', playing ? 'pause' : 'play');
    if (playing) derive('stop', 'pause');
    derive('pause', 'stop');
  }
  derive(playing ? 'pause' : 'play', 'toggle');
  if (reading.live) offered.delete('seekto');
  if (reading.position !== undefined) derive('seekto', 'seekforward', 'seekbackward');
  derive('setshuffle', 'toggleshuffle');
  derive('setrepeat', 'cyclerepeat');
  if (reading.volume !== undefined) derive('setvolume', 'volumeup', 'volumedown', 'setmuted', 'togglemute');
  return PLAYER_ACTIONS.filter((action) => offered.has(action));
}

/**
 * Whether we can look at the player, and so choose what to send. A published session states its own condition, which
 * may be behind, and of the media keys' player nothing is known. Those get every action as it was asked.
 */
export function isObserved({ source }: Pick<PlayerReading, 'source'>): boolean {
  return source !== 'published' && source !== 'mediakeys';
}
