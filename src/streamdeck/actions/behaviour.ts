/** Each action is a pure function from what is so now to what its key shows and does. */
import type { Action, PlayerAction } from '../../protocol/actions.js';
import type { Player, State } from '../../protocol/state.js';
import type { Face, Sign } from '../draw/face.js';
import type { KeySettings } from '../settings.js';

export interface Scene {
  /** For a key that is aimed at an app, the state as if only that app existed. */
  state: State;
  /** The active player of that state. */
  player?: Player;
  settings: KeySettings;
  isDial: boolean;
  /** The server's clock. */
  now: number;
}

/** A command. It travels on the key's own stream, so it reaches the player that the key shows. */
export interface Order {
  action: Action;
  parameters?: Record<string, string | number | boolean>;
}

export interface Behaviour {
  face: Face;
  /** A number stands for that many ticks of `turn`. */
  press: Order | number;
  /** An order is sent once, and ticks are repeated until the key is let go. */
  hold?: Order | number;
  turn?(ticks: number): Order[];
}

export function toneFor(player: Player | undefined, action: PlayerAction): Sign['tone'] {
  return player?.actions.includes(action) ? undefined : 'dim';
}

/** The app that a key is aimed at, by its own name once it runs. */
export function aimOf({ player, settings }: Scene): string | undefined {
  const { player: aim } = settings;
  return aim && (player?.name ?? (aim === 'active' ? undefined : aim));
}

const LARGEST_STEP = 3600;

/** The `step` setting, if that is a number that makes sense. */
export function stepOf({ settings }: Scene, usual: number): number {
  const step = Number.parseFloat(settings.step ?? '');
  return step > 0 && step <= LARGEST_STEP ? step : usual;
}
