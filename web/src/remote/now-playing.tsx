import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Player } from '../../../src/protocol/state.js';
import { Icon } from '../shared/icon.js';
import { WithCode } from '../shared/message.js';
import { Scrubber } from './scrubber.js';
import type { SheetName } from './sheets/open-sheet.js';
import { Sleeve } from './sleeve.js';
import { Toolbar } from './toolbar.js';
import { Track } from './track.js';
import { Extras, hasOnlyExtras, Transport } from './transport.js';
import type { Controls } from './use-controls.js';
import { useSize } from './use-size.js';
import { SoundRow } from './volume-row.js';

interface NowPlayingProps {
  controls: Controls;
  player: Player;
  open(sheet: SheetName): void;
}

export function NowPlaying({ controls, player, open }: NowPlayingProps): JSX.Element {
  // The cover takes the room that the controls leave. It is measured, since iOS 15 has no container units.
  const stage = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(stage);
  const isMedia = !hasOnlyExtras(player);
  return (
    <div class="now-playing" style={{ '--stage-width': `${width}px`, '--stage-height': `${height}px` }}>
      <div ref={stage} class="stage">
        {width > 0 && <Sleeve controls={controls} player={player} width={width} />}
      </div>
      <div class="deck">
        <Track player={player} />
        {player.notice && (
          <p class="notice">
            <Icon name="info" />
            <span>
              <WithCode text={player.notice} />
            </span>
          </p>
        )}
        {(isMedia || player.duration) && <Scrubber controls={controls} player={player} />}
        {isMedia && <Transport controls={controls} player={player} />}
        <Extras controls={controls} player={player} />
        <SoundRow controls={controls} player={player} open={open} />
        <Toolbar controls={controls} player={player} open={open} />
      </div>
    </div>
  );
}
