/** The one table of the plugin's actions, from which the manifest is made too. */
import type { KeyIcon } from '../draw/icons.js';
import type { Behaviour, Scene } from './behaviour.js';
import { command } from './command.js';
import { nowPlaying } from './now-playing.js';
import { player } from './player.js';
import { seek } from './seek.js';
import { volume } from './volume.js';

export interface DeckAction {
  name: string;
  tooltip: string;
  icon: KeyIcon;
  /** What turning and pushing do, for an action that can be on a dial. */
  dial?: { turn: string; push: string };
  behave(scene: Scene): Behaviour;
}

/** By the last part of their UUIDs. */
export const DECK_ACTIONS = {
  nowplaying: {
    name: 'Now Playing',
    tooltip: 'The cover, title and progress. A press plays or pauses. Four in a square make one picture.',
    icon: 'note',
    dial: { turn: 'Seek, or volume', push: 'Play or pause' },
    behave: nowPlaying,
  },
  command: {
    name: 'Command',
    tooltip: 'Play, pause, next, shuffle or any other command. Holding next or previous seeks.',
    icon: 'play',
    behave: command,
  },
  volume: {
    name: 'Volume',
    tooltip: "The computer's volume, or one app's.",
    icon: 'volume',
    dial: { turn: 'Volume', push: 'Mute or unmute' },
    behave: volume,
  },
  seek: {
    name: 'Seek',
    tooltip: 'Moves forward or back in the track.',
    icon: 'wind',
    dial: { turn: 'Seek', push: 'Play or pause' },
    behave: seek,
  },
  player: {
    name: 'Player',
    tooltip: 'Chooses the player that the other keys follow, or the sound output.',
    icon: 'automatic',
    dial: { turn: 'Choose', push: 'Pin or unpin, or next output' },
    behave: player,
  },
} satisfies Record<string, DeckAction>;

export type ActionName = keyof typeof DECK_ACTIONS;
