/** What a key or a dial's part of the touch strip shows, apart from how that is drawn. */
import type { Player } from '../../protocol/state.js';
import type { KeyIcon } from './icons.js';

/** An icon, with what little is to be said beside it. */
export interface Sign {
  icon: KeyIcon;
  /** `lit` is for what is switched on, and `dim` for what cannot be used now. */
  tone?: 'lit' | 'dim';
  /** The main text, such as `40%`. */
  value?: string;
  /** The lesser text, such as whose volume that is. */
  label?: string;
  /** How full the bar is, from 0 to 1. */
  level?: number;
}

export interface Track {
  player: Player;
  /** Seconds into the track at this moment. */
  position?: number;
  /** Seconds on the clock by which a long title scrolls. Left out where it stands still. */
  scrollTime?: number;
  showsText: boolean;
}

export type Face = Sign | Track;

export interface Cover {
  uri: string;
  width: number;
  height: number;
}

/** One of the four keys that share a picture. */
export interface Tile {
  column: number;
  row: number;
}

export interface Picture {
  svg: string;
  /** It will look different in a moment, because a title is scrolling. */
  isMoving?: boolean;
}
