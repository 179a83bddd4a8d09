/** The files of the plugin that are made from its table of actions: the manifest, the layout and the icons. */
import type { Manifest } from '@elgato/streamdeck';
import { DECK_ACTIONS, type DeckAction } from '../actions/actions.js';
import { drawSignOnKey } from '../draw/draw-sign.js';
import type { KeyIcon } from '../draw/icons.js';
import { icon, picture, STRIP } from '../draw/svg.js';
import { PLUGIN_UUID, STRIP_ITEM } from '../settings.js';

const ACTIONS: [string, DeckAction][] = Object.entries(DECK_ACTIONS);

function describeAction([id, { name, tooltip, dial }]: [string, DeckAction]): Manifest['Actions'][number] {
  return {
    UUID: `${PLUGIN_UUID}.${id}`,
    Name: name,
    Tooltip: tooltip,
    Icon: `images/${id}`,
    Controllers: dial ? ['Keypad', 'Encoder'] : ['Keypad'],
    // Our own text is at the bottom.
    States: [{ Image: `images/${id}-key`, TitleAlignment: 'top' }],
    Encoder: dial && {
      layout: 'strip.json',
      TriggerDescription: { Rotate: dial.turn, Push: dial.push, Touch: dial.push },
    },
  };
}

/** It has no `URL`, which Elgato's validation would fetch. */
function manifest(version: string): object {
  return {
    UUID: PLUGIN_UUID,
    Name: 'nowplayd',
    Author: 'The nowplayd contributors',
    Description: 'Shows and controls whatever is playing, in any player and with no account. It needs nowplayd.',
    Version: `${version.replace(/[-+].*/, '')}.0`,
    Icon: 'images/plugin',
    Category: 'nowplayd',
    CategoryIcon: 'images/category',
    CodePath: 'bin/plugin.js',
    PropertyInspectorPath: 'inspector/index.html',
    SDKVersion: 3,
    Software: { MinimumVersion: '6.9' },
    Nodejs: { Version: '20' },
    OS: [
      { Platform: 'mac', MinimumVersion: '12' },
      { Platform: 'windows', MinimumVersion: '10' },
    ],
    Actions: ACTIONS.map(describeAction),
  };
}

/** White on nothing, as the app's list of actions wants. */
function listIcon(name: KeyIcon, side: number): string {
  return picture({ x: 0, y: 0, width: side, height: side }, icon(name, side / 2, side / 2, side));
}

/** Each file's content, by its path in the plugin. */
export function describedFiles(version: string): [path: string, content: string][] {
  const json = (content: object): string => `${JSON.stringify(content, null, 2)}\n`;
  const wholeStrip = { key: STRIP_ITEM, type: 'pixmap', rect: [0, 0, STRIP.width, STRIP.height] };
  return [
    ['manifest.json', json(manifest(version))],
    ['strip.json', json({ id: `${PLUGIN_UUID}.strip`, items: [wholeStrip] })],
    ['bin/package.json', json({ type: 'module' })],
    ['images/category.svg', listIcon('automatic', 28)],
    ...ACTIONS.flatMap(([id, action]): [string, string][] => [
      [`images/${id}.svg`, listIcon(action.icon, 20)],
      [`images/${id}-key.svg`, drawSignOnKey({ icon: action.icon })],
    ]),
  ];
}
