import type { JSX } from 'preact';
import { Icon } from '../shared/icon.js';
import { IconButton } from '../shared/icon-button.js';
import { playerOf } from '../shared/track-text.js';
import { currentOutput } from './outputs.js';
import type { SheetName } from './sheets/open-sheet.js';
import { useTimeLeft } from './sheets/sleep-sheet.js';
import type { Controls } from './use-controls.js';

interface PartProps {
  controls: Controls;
  open(sheet: SheetName): void;
}

interface HeaderProps extends Omit<PartProps, 'controls'> {
  controls?: Controls;
  computer?: string;
}

/** Says which player on which computer is being controlled, and where its sound goes. */
export function Header({ controls, computer, open }: HeaderProps): JSX.Element {
  return (
    <header>
      {controls && <SleepButton controls={controls} open={open} />}
      <div class="whence" role="status">
        {controls?.online && <PlayerChip controls={controls} open={open} />}
        {controls?.online === false && (
          <span class="chip">
            <span class="spinner" />
            Reconnecting…
          </span>
        )}
        <p class="place one-line">
          {controls && [computer, currentOutput(controls)?.name].filter(Boolean).join(' · ')}
        </p>
      </div>
      <IconButton class="settings" icon="more" label="Settings" act={() => open('Settings')} />
    </header>
  );
}

function PlayerChip({ controls: { state }, open }: PartProps): JSX.Element | null {
  const player = playerOf(state.nowPlaying);
  const count = Object.keys(state.players).length;
  if (count === 0) return null;
  const name = player?.name ?? 'Choose a player';
  const others = player && count > 1 ? ` +${count - 1}` : '';
  return (
    <button type="button" class="chip" aria-label={`Switch app: ${name}${others}`} onClick={() => open('Players')}>
      {state.pinned && <Icon name="pin" />}
      <span class="one-line" dir="auto">
        {name}
      </span>
      {others && <span class="count">{others}</span>}
      <Icon name="down" />
    </button>
  );
}

function SleepButton({ controls, open }: PartProps): JSX.Element | null {
  const left = useTimeLeft(controls);
  if (!left && !playerOf(controls.state.nowPlaying)) return null;
  return (
    <button
      type="button"
      class={left ? 'sleep worded on' : 'sleep'}
      aria-label={left ? `Sleep timer: ${left}` : 'Sleep timer'}
      title="Sleep timer"
      disabled={!controls.online}
      onClick={() => open('Sleep timer')}
    >
      <Icon name="moon" />
      {left}
    </button>
  );
}
