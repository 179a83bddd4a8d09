import { quote } from '../../../src/protocol/errors.js';

/** The first value of each is its default. */
export const CHOICES = {
  layout: ['card', 'bar', 'cover', 'text'],
  theme: ['dark', 'light'],
  align: ['left', 'center', 'right'],
  hideOnPause: ['false', 'true'],
} as const;

const NAMES = ['token', 'player', ...Object.keys(CHOICES)];
const SYNONYMS = new Map(
  Object.entries({ '': 'true', 1: 'true', yes: 'true', on: 'true', 0: 'false', no: 'false', off: 'false' }),
);

type Choices = typeof CHOICES;

export interface OverlayOptions {
  token: string;
  player?: string;
  layout: Choices['layout'][number];
  theme: Choices['theme'][number];
  align: Choices['align'][number];
  hideOnPause: boolean;
}

const plain = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, '');

/** Reads the overlay's query, in any case. Throws an error that names what is wrong with it. */
export function parseOptions(query: string): OverlayOptions {
  const given = new Map<string, string>();
  for (const [typed, value] of new URLSearchParams(query)) {
    const name = NAMES.find((known) => plain(known) === plain(typed));
    // A token pasted without its name would otherwise be shown on the stream.
    const shown = typed.length > 16 ? 'in the address' : quote(typed);
    if (!name) throw new Error(`Unknown option ${shown}. The options are ${NAMES.join(', ')}.`);
    given.set(name, value.trim());
  }

  function choose<Name extends keyof Choices>(name: Name): Choices[Name][number] {
    const typed = given.get(name)?.toLowerCase() ?? CHOICES[name][0];
    const choice = CHOICES[name].find((value) => value === (SYNONYMS.get(typed) ?? typed));
    if (!choice) throw new Error(`"${name}" must be one of ${CHOICES[name].join(', ')}.`);
    return choice;
  }

  const token = given.get('token');
  if (!token) throw new Error('Add ?token=… to this address. The setup page makes the whole address.');
  return {
    token,
    player: given.get('player') || undefined,
    layout: choose('layout'),
    theme: choose('theme'),
    align: choose('align'),
    hideOnPause: choose('hideOnPause') === 'true',
  };
}
