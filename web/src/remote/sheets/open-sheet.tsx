import type { JSX } from 'preact';
import { playerOf } from '../../shared/track-text.js';
import type { Controls } from '../use-controls.js';
import { ChaptersSheet } from './chapters-sheet.js';
import { PlayersSheet } from './players-sheet.js';
import { RateSheet } from './rate-sheet.js';
import { SleepSheet } from './sleep-sheet.js';
import { VolumeSheet } from './volume-sheet.js';

/** Each name is also its sheet's heading. */
export type SheetName = 'Players' | 'Sound' | 'Sleep timer' | 'Speed' | 'Chapters' | 'Settings';

/** Whether a sheet still means anything, now that the player or the server may have gone. */
export function outlives(name: SheetName, controls: Controls | undefined): boolean {
  if (name === 'Speed' || name === 'Chapters') return playerOf(controls?.state.nowPlaying) !== undefined;
  return name === 'Settings' || controls !== undefined;
}

interface OpenSheetProps {
  name: Exclude<SheetName, 'Settings'>;
  controls: Controls;
  close(): void;
}

export function OpenSheet({ name, ...props }: OpenSheetProps): JSX.Element | null {
  if (name === 'Players') return <PlayersSheet {...props} />;
  if (name === 'Sound') return <VolumeSheet controls={props.controls} />;
  if (name === 'Sleep timer') return <SleepSheet {...props} />;
  const player = playerOf(props.controls.state.nowPlaying);
  if (!player) return null;
  return name === 'Speed' ? <RateSheet {...props} player={player} /> : <ChaptersSheet {...props} player={player} />;
}
