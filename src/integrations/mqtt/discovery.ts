/**
 * The device that Home Assistant discovers. Its MQTT integration has no media player, so this is a set of entities.
 * All read the one state topic and write the one command topic. A template that gives `None` makes its entity unknown.
 */
import type { Action } from '../../protocol/actions.js';
import type { State, SystemOutput } from '../../protocol/state.js';
import { slugOf, type Topics, topicsOf } from './topics.js';

export interface DeviceFacts {
  name: string;
  version: string;
  state: State;
}

type Entity = { platform: string; name: string } & Record<string, unknown>;

/** It has a space, so it is no player's id. */
const ANY_PLAYER = 'Any player';
const PLAYING = 'value_json.nowPlaying';
const SYSTEM = "value_json.get('system', {})";

/** Each output's id, by a label that Home Assistant can take as a choice: short, its own, and not `none`. */
function outputsByLabel({ outputs = [] }: Partial<SystemOutput> = {}): Map<string, string> {
  const ids = new Map<string, string>();
  for (const { id, name } of outputs) {
    const short = [...(name.trim() || id)].slice(0, 200).join('').trim();
    let label = short;
    for (let count = 2; ids.has(label) || label.toLowerCase() === 'none'; count++) label = `${short} (${count})`;
    ids.set(label, id);
  }
  return ids;
}

/** Jinja reads JSON's texts, so a name in this stays text whatever it holds. */
const tableOf = (pairs: Iterable<[string, string]>): string => JSON.stringify(Object.fromEntries(pairs));

/** An entity that this computer has no use for is false. */
function entitiesOf(topics: Topics, { players, system }: State): Record<string, Entity | false> {
  const outputs = outputsByLabel(system);
  const reads = (expression: string) => ({ state_topic: topics.state, value_template: `{{ ${expression} }}` });
  const writes = (template: string) => ({ command_topic: topics.command, command_template: template });

  // Home Assistant drops a state of over 255 characters.
  const text = (name: string, field: string, icon: string): Entity => ({
    platform: 'sensor',
    name,
    icon,
    ...reads(`${PLAYING}.get('${field}', 'None')[:255]`),
  });
  const button = (name: string, action: Action, icon: string, parameters?: object): Entity => ({
    platform: 'button',
    name,
    icon,
    command_topic: topics.command,
    payload_press: parameters ? JSON.stringify({ action, ...parameters }) : action,
  });
  const level = (name: string, owner: string, aim: string): Entity => ({
    platform: 'number',
    name,
    icon: 'mdi:volume-high',
    min: 0,
    max: 100,
    mode: 'slider',
    unit_of_measurement: '%',
    ...reads(`(${owner}.volume * 100) | round | int if 'volume' in ${owner} else None`),
    ...writes(`{"action": "setvolume", ${aim}"volume": "{{ value }}%"}`),
  });
  const toggle = (name: string, owner: string, field: string, action: Action, icon: string): Entity => ({
    platform: 'switch',
    name,
    icon,
    state_on: 'ON',
    state_off: 'OFF',
    ...reads(`{True: 'ON', False: 'OFF'}.get(${owner}.get('${field}'))`),
    command_topic: topics.command,
    payload_on: JSON.stringify({ action, [field]: true }),
    payload_off: JSON.stringify({ action, [field]: false }),
  });

  return {
    state: {
      platform: 'sensor',
      name: 'State',
      icon: 'mdi:music',
      // Home Assistant's own word for a player with nothing on.
      ...reads(`${PLAYING}.playbackState | replace('none', 'idle')`),
    },
    title: text('Title', 'title', 'mdi:music-note'),
    artist: text('Artist', 'artist', 'mdi:account-music'),
    album: text('Album', 'album', 'mdi:album'),
    app: text('App', 'name', 'mdi:application'),
    cover: { platform: 'image', name: 'Cover', image_topic: topics.cover, content_type: 'image/jpeg' },
    play: button('Play', 'play', 'mdi:play'),
    pause: button('Pause', 'pause', 'mdi:pause'),
    toggle: button('Play or pause', 'toggle', 'mdi:play-pause'),
    stop: button('Stop', 'stop', 'mdi:stop'),
    next: button('Next', 'nexttrack', 'mdi:skip-next'),
    previous: button('Previous', 'previoustrack', 'mdi:skip-previous'),
    pause_all: button('Pause all', 'pause', 'mdi:pause-octagon', { player: 'all' }),
    resume: button('Resume', 'resume', 'mdi:play-circle'),
    volume: system !== undefined && !system.fixedVolume && level('Volume', SYSTEM, ''),
    player_volume: level('Player volume', PLAYING, '"player": "active", '),
    mute: system !== undefined && toggle('Mute', SYSTEM, 'muted', 'setmuted', 'mdi:volume-off'),
    shuffle: toggle('Shuffle', PLAYING, 'shuffle', 'setshuffle', 'mdi:shuffle'),
    repeat: {
      platform: 'select',
      name: 'Repeat',
      icon: 'mdi:repeat',
      options: ['off', 'one', 'all'],
      ...reads(`${PLAYING}.get('repeat')`),
      ...writes('{"action": "setrepeat", "repeat": "{{ value }}"}'),
    },
    player: {
      platform: 'select',
      name: 'Player',
      icon: 'mdi:pin',
      options: [
        ANY_PLAYER,
        ...Object.keys(players)
          .filter((id) => id.toLowerCase() !== 'none')
          .sort(),
      ],
      ...reads(`value_json.get('pinned', '${ANY_PLAYER}')`),
      // An id is URL-safe, so it needs no escaping.
      ...writes(
        `{% if value == '${ANY_PLAYER}' %}unpin{% else %}{"action": "pin", "player": "{{ value }}"}{% endif %}`,
      ),
    },
    output: outputs.size > 0 && {
      platform: 'select',
      name: 'Output',
      icon: 'mdi:speaker',
      options: [...outputs.keys()],
      ...reads(`${tableOf([...outputs].map(([label, id]) => [id, label]))}.get(${SYSTEM}.get('output'))`),
      ...writes(`{"action": "setoutput", "output": {{ ${tableOf(outputs)}[value] | tojson }} }`),
    },
    next_output: outputs.size > 0 && button('Next output', 'nextoutput', 'mdi:speaker-multiple'),
  };
}

export function describeDevice(facts: DeviceFacts): object {
  const slug = slugOf(facts.name);
  const topics = topicsOf(slug);
  const components = Object.entries(entitiesOf(topics, facts.state)).flatMap(([key, entity]) => {
    const id = `nowplayd_${slug}_${key}`;
    return entity ? [[key, { ...entity, unique_id: id, default_entity_id: `${entity.platform}.${id}` }]] : [];
  });
  return {
    device: {
      identifiers: [`nowplayd_${slug}`],
      name: `nowplayd ${facts.name}`,
      model: 'nowplayd',
      sw_version: facts.version,
    },
    origin: { name: 'nowplayd', sw_version: facts.version },
    availability_topic: topics.availability,
    components: Object.fromEntries(components),
  };
}
