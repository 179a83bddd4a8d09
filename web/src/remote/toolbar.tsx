import type { JSX } from 'preact';
import type { Player } from '../../../src/protocol/state.js';
import { IconButton } from '../shared/icon-button.js';
import { flipShuffle, stepRepeat } from './intents.js';
import type { SheetName } from './sheets/open-sheet.js';
import { formatRate } from './sheets/rate-sheet.js';
import { accepts, type Controls } from './use-controls.js';

interface ToolbarProps {
  controls: Controls;
  player: Player;
  open(sheet: SheetName): void;
}

/** The settings that this player has. With none, the row takes no room. */
export function Toolbar({ controls, player, open }: ToolbarProps): JSX.Element {
  const { shuffle = false, repeat = 'off', playbackRate = 1, chapterInfo = [] } = player;
  const rate = formatRate(playbackRate);
  return (
    <div class="toolbar">
      {accepts(player, 'setshuffle', 'toggleshuffle') && (
        <IconButton icon="shuffle" label="Shuffle" pressed={shuffle} act={flipShuffle(controls, player)} />
      )}
      {accepts(player, 'setrate') && (
        <button
          type="button"
          class={playbackRate === 1 ? 'worded' : 'worded on'}
          aria-label={`Speed ${rate}`}
          title="Speed"
          disabled={!controls.online}
          onClick={() => open('Speed')}
        >
          {rate}
        </button>
      )}
      {chapterInfo.length > 0 && <IconButton icon="chapters" label="Chapters" act={() => open('Chapters')} />}
      {accepts(player, 'setrepeat', 'cyclerepeat') && (
        <IconButton
          icon={repeat === 'one' ? 'repeatOne' : 'repeat'}
          label={repeat === 'off' ? 'Repeat' : `Repeat ${repeat}`}
          pressed={repeat !== 'off'}
          act={stepRepeat(controls, player)}
        />
      )}
    </div>
  );
}
