/** Which settings each action has. */
import { type Action, isVolumeAction } from '../../protocol/actions.js';
import type { ActionName } from '../actions/actions.js';
import { COMMANDS, USUAL_COMMAND } from '../actions/commands.js';
import { SEEK_STEPS } from '../actions/seek.js';
import { VOLUME_STEPS } from '../actions/volume.js';
import type { Choice, KeySettings } from '../settings.js';

export interface Field {
  name: keyof KeySettings;
  label: string;
  /** What holds while the setting is left out. */
  usual: string;
  /** Without these it is typed. */
  choices?: Choice[];
}

export interface Form {
  settings: KeySettings;
  isDial: boolean;
  apps: Choice[];
  outputs: Choice[];
}

/** A list whose first entry is the usual one. Entries are values with their labels. */
function list(name: Field['name'], label: string, entries: Record<string, string>, more: Choice[] = []): Field {
  const choices = [...Object.entries(entries), ...more];
  return { name, label, usual: choices[0]?.[0] ?? '', choices };
}

function steps(sizes: number[], unit: string, usual: number): Field {
  return { name: 'step', label: 'Step', usual: `${usual}`, choices: sizes.map((size) => [`${size}`, size + unit]) };
}

const app = ({ apps }: Form, unaimed = 'The active player'): Field => list('player', 'App', { '': unaimed }, apps);

function command(form: Form): Field[] {
  const action = form.settings.action ?? USUAL_COMMAND;
  const { parameter, isUnaimed } = COMMANDS.get(action) ?? {};
  const choices = [...COMMANDS].map(([value, { name }]): Choice => [value, name]);
  const value: Field | undefined =
    action === 'setoutput'
      ? list('value', 'Output', { '': 'Choose one' }, form.outputs)
      : parameter && { ...parameter, name: 'value' };
  return [
    { name: 'action', label: 'Command', usual: USUAL_COMMAND, choices },
    ...(value ? [value] : []),
    ...(isUnaimed ? [] : [isVolumeAction(action as Action) ? volumeOwner(form) : app(form)]),
  ];
}

function volumeOwner({ apps }: Form): Field {
  return list('player', 'Volume of', { '': 'The computer', active: 'The active player' }, apps);
}

export const FIELDS: Record<ActionName, (form: Form) => Field[]> = {
  nowplaying: (form) => [
    app(form),
    list('text', 'Text', {
      scroll: 'Scroll a long title',
      still: 'Cut a long title',
      ...(!form.isDial && { none: 'None: only the cover' }),
    }),
    ...(form.isDial ? [list('mode', 'Turning', { seek: 'Seeks', volume: 'Changes the volume' })] : []),
  ],
  command,
  volume: (form) => [
    volumeOwner(form),
    ...(form.isDial ? [] : [list('mode', 'Press', { up: 'Louder', down: 'Quieter', mute: 'Mute or unmute' })]),
    ...(form.settings.mode === 'mute'
      ? []
      : [steps([1, 2, 5, 10, 20], '%', VOLUME_STEPS[form.isDial ? 'dial' : 'key'])]),
  ],
  seek: (form) => [
    app(form),
    ...(form.isDial ? [] : [list('mode', 'Direction', { forward: 'Forward', back: 'Back' })]),
    steps([1, 2, 5, 10, 15, 30, 60], ' s', SEEK_STEPS[form.isDial ? 'dial' : 'key']),
  ],
  player: (form) => [
    list('mode', 'Chooses', { player: 'The player', output: 'The sound output' }),
    form.settings.mode === 'output'
      ? list('output', 'Output', { '': 'Each in turn' }, form.outputs)
      : app(form, 'Each in turn'),
  ],
};
