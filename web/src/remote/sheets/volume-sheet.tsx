import type { JSX } from 'preact';
import { Icon } from '../../shared/icon.js';
import { volumesOf } from '../intents.js';
import { currentOutput, outputIcon, outputsOf } from '../outputs.js';
import type { Controls } from '../use-controls.js';
import { VolumeRow } from '../volume-row.js';
import { Choice, Words } from './sheet.js';

export function VolumeSheet({ controls }: { controls: Controls }): JSX.Element {
  const { state, online, send } = controls;
  const outputs = outputsOf(controls);
  return (
    <>
      {volumesOf(controls).map((volume) => (
        <div class="mixer" key={volume.key}>
          <p class="one-line">{volume.label}</p>
          <VolumeRow volume={volume} />
        </div>
      ))}
      {state.system?.fixedVolume && (
        <p class="footnote">
          {currentOutput(controls)?.name ?? 'This output'} has no volume that the computer can set.
        </p>
      )}
      {state.system?.fixedVolume && state.system.muted && (
        <Choice choose={online ? () => send('setmuted', { muted: false }) : undefined}>
          <Icon name="muted" />
          Unmute
        </Choice>
      )}
      {outputs.length > 0 && (
        <>
          <h3>Play through</h3>
          {/* The sheet stays open, since the new output has a volume of its own to look at. */}
          {outputs.map(({ id, name }) => (
            <Choice
              key={id}
              current={id === state.system?.output}
              choose={online ? () => send('setoutput', { output: id }) : undefined}
            >
              <Icon name={outputIcon(name)} />
              <Words main={name} />
            </Choice>
          ))}
        </>
      )}
    </>
  );
}
