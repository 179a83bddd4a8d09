import type { JSX } from 'preact';
import type { SourceReport } from '../../../src/protocol/state.js';
import { Icon } from '../shared/icon.js';
import { Message } from '../shared/message.js';
import { useCommand } from '../shared/server-health.js';
import { playOrPause } from './intents.js';
import type { SheetName } from './sheets/open-sheet.js';
import { SourceProblem, useSources } from './sources.js';
import type { Controls } from './use-controls.js';
import { SoundRow } from './volume-row.js';

interface NothingPlayingProps {
  controls: Controls;
  token: string;
  open(sheet: SheetName): void;
}

/** These are up even where none of the computer's own players can be seen. */
const NOT_THE_DESKTOP = ['pulse', 'published', 'demo'];

/** Tells "nothing is playing" from "the server cannot see what is". */
export function NothingPlaying({ controls, token, open }: NothingPlayingProps): JSX.Element {
  const desktop = useSources(token).filter(({ name }) => !NOT_THE_DESKTOP.includes(name));
  if (desktop.length > 0 && desktop.every(({ status }) => status === 'down')) return <Blind sources={desktop} />;
  // A player that has stopped may have forgotten its track, and still have a queue.
  const stopped = Object.values(controls.state.players).find((player) => playOrPause(controls, player));
  return (
    <>
      <Message icon="note" title="Nothing playing">
        <p>Start some music or a video on your computer, and it shows up here.</p>
        {stopped && (
          <button type="button" class="primary" onClick={playOrPause(controls, stopped)}>
            <Icon name="play" />
            <span class="one-line">Play {stopped.name}</span>
          </button>
        )}
      </Message>
      <SoundRow controls={controls} open={open} />
    </>
  );
}

function Blind({ sources }: { sources: SourceReport[] }): JSX.Element {
  return (
    <Message icon="warning" title="Can’t see your players">
      {sources.map((source) => (
        <SourceProblem key={source.name} source={source} />
      ))}
      <p>
        <code>{useCommand()} doctor</code> tells you more.
      </p>
    </Message>
  );
}
