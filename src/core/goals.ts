/** A command names a goal. These say whether it holds already, and which of the player's own actions lead to it. */
import type { PlayerAction } from '../protocol/actions.js';
import { isObserved } from './offered-actions.js';
import { type CleanReading, isAudible } from './reading.js';
import type { PlayerCommand, PlayerReading } from './source.js';

export type Transport = 'play' | 'pause' | 'stop' | 'toggle';

export function isTransport(action: string): action is Transport {
  return action === 'play' || action === 'pause' || action === 'stop' || action === 'toggle';
}

/** Many players take Play while playing for "start again", and some take Pause while paused for "play". */
export function goalHolds(command: PlayerCommand, reading: PlayerReading): boolean {
  if (!isObserved(reading)) return isWithdrawn(command.action, reading);
  switch (command.action) {
    case 'play':
      return reading.playbackState === 'playing';
    case 'pause':
      return !isAudible(reading);
    case 'stop':
      return reading.playbackState === 'stopped' && !isAudible(reading);
    case 'setvolume':
      return reading.volume === command.volume;
    case 'setshuffle':
      return reading.shuffle === command.shuffle;
    case 'setrepeat':
      return reading.repeat === command.repeat;
    case 'setrate':
      return reading.playbackRate === command.playbackRate;
    default:
      return false;
  }
}

/** Some publishers withdraw `pause` while paused. Asking again is no fault: what was wanted is so. */
function isWithdrawn(action: PlayerAction, { playbackState, actions }: PlayerReading): boolean {
  if (actions.includes(action)) return false;
  if (action === 'pause') return playbackState !== 'playing' && actions.includes('play');
  return action === 'play' && playbackState === 'playing' && actions.includes('pause');
}

/** A toggle is a way only where the player says that it is in the other state. */
function transportRoutes(action: Transport, { playbackState }: PlayerReading): Transport[] {
  const ifPlaying: Transport[] = playbackState === 'playing' ? ['toggle'] : [];
  switch (action) {
    case 'play':
      return ['play', 'toggle'];
    case 'pause':
      return ['pause', ...ifPlaying, 'stop'];
    case 'stop':
      return playbackState === 'paused' ? ['stop'] : ['stop', 'pause', ...ifPlaying];
    case 'toggle':
      if (playbackState === 'playing') return ['toggle', 'pause', 'stop'];
      return playbackState === 'paused' ? ['toggle', 'play'] : ['play', 'toggle'];
  }
}

/** What to send, best first. Each is tried only if the player has refused the one before outright. */
export function routesTo(command: PlayerCommand, reading: CleanReading): PlayerCommand[] {
  if (!isObserved(reading) || !isTransport(command.action)) return [command];
  return transportRoutes(command.action, reading)
    .filter((action) => reading.ownActions.includes(action))
    .map((action) => ({ action }));
}

/** Whether the right thing to send depends on how the player is at this moment. */
export function needsFreshReading(action: PlayerAction, reading: CleanReading): boolean {
  if (!isObserved(reading)) return false;
  if (!reading.actions.includes(action)) return true;
  if (action === 'toggle')
    return (
      !reading.signalsState || reading.motion !== undefined || routesTo({ action }, reading)[0]?.action !== 'toggle'
    );
  return action !== 'nexttrack' && action !== 'previoustrack';
}
