import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Player } from '../../../src/protocol/state.js';
import { VOLUME_STEP } from '../../../src/protocol/steps.js';
import { Icon } from '../shared/icon.js';
import { IconButton } from '../shared/icon-button.js';
import { Slider } from '../shared/slider.js';
import { mainVolume, type Volume, volumesOf } from './intents.js';
import { currentOutput, outputIcon, outputsOf } from './outputs.js';
import type { SheetName } from './sheets/open-sheet.js';
import type { Controls } from './use-controls.js';

/** The least time between two commands of one drag. */
const PACE_MS = 80;

const percent = (level: number): string => `${Math.round(level * 100)}%`;

/** `children` take the place of the percentage. */
export function VolumeRow({ volume, children }: { volume: Volume; children?: ComponentChildren }): JSX.Element {
  const { label, level, muted, set, flipMute } = volume;
  const pace = useRef<{ timer?: ReturnType<typeof setTimeout>; send?: () => void }>({});

  function commit(to: number): void {
    clearTimeout(pace.current.timer);
    pace.current = {};
    set?.(to);
  }

  function preview(to: number): void {
    pace.current.send = () => commit(to);
    pace.current.timer ??= setTimeout(() => pace.current.send?.(), PACE_MS);
  }

  return (
    <div class={muted ? 'volume muted' : 'volume'}>
      <IconButton icon={muted ? 'muted' : 'volume'} label={`Mute ${label}`} pressed={muted} act={flipMute} />
      <Slider
        key={volume.key}
        label={label}
        value={level}
        max={1}
        keyStep={VOLUME_STEP}
        describe={percent}
        commit={set && commit}
        preview={preview}
        caption={(shown) => children || <span class="percent">{percent(shown)}</span>}
      />
    </div>
  );
}

interface SoundRowProps {
  controls: Controls;
  player?: Player;
  open(sheet: SheetName): void;
}

/** The main volume, and the way to the other volumes and the outputs, which stays even with no volume to set. */
export function SoundRow({ controls, player, open }: SoundRowProps): JSX.Element | null {
  const volume = mainVolume(controls, player);
  const hasOutputs = outputsOf(controls).length > 0;
  const hasMore = hasOutputs || volumesOf(controls).length > (volume ? 1 : 0);
  const output = currentOutput(controls)?.name;
  const icon = hasOutputs ? outputIcon(output) : 'mixer';
  const label = hasOutputs ? 'Volumes and outputs' : 'All volumes';
  const act = (): void => open('Sound');
  if (volume)
    return <VolumeRow volume={volume}>{hasMore && <IconButton icon={icon} label={label} act={act} />}</VolumeRow>;
  if (!hasMore) return null;
  return (
    <div class="volume">
      <button type="button" class="worded" title={label} onClick={act}>
        <Icon name={icon} />
        <span class="one-line">{output ?? label}</span>
      </button>
    </div>
  );
}
