import { type Action, isVolumeAction, PLAYER_ACTIONS, resolveAction } from '../../protocol/actions.js';
import type { Sign } from '../draw/face.js';
import { aimOf, type Behaviour, type Scene, toneFor } from './behaviour.js';
import { COMMANDS, USUAL_COMMAND } from './commands.js';
import { oneOutput } from './player.js';
import { SEEK_STEPS, seeking } from './seek.js';
import { volumeOf } from './volume.js';

const HELD_TICKS: Partial<Record<Action, number>> = { nexttrack: 1, previoustrack: -1 };

const litIf = (isOn: unknown): Partial<Sign> => (isOn ? { tone: 'lit' } : {});

/** How the state changes a command's usual look. `name` is its key in COMMANDS. */
function lookOf(name: string, value: string, scene: Scene): Partial<Sign> {
  const { player, state, now } = scene;
  const { sleep } = state;
  const isPlaying = player?.playbackState === 'playing';
  const { muted } = volumeOf(scene);
  switch (name) {
    case 'toggle':
      return isPlaying ? { icon: 'pause' } : {};
    case 'play':
      return litIf(isPlaying);
    case 'pause':
      return litIf(player?.playbackState === 'paused');
    case 'toggleshuffle':
      return litIf(player?.shuffle);
    case 'setshuffle':
      return litIf(player?.shuffle === (value === 'on'));
    case 'cyclerepeat':
      return player?.repeat === 'one' ? { icon: 'repeatOne', tone: 'lit' } : litIf(player?.repeat === 'all');
    case 'setrepeat':
      return litIf(player?.repeat === value);
    case 'togglemute':
      return muted ? { icon: 'muted', tone: 'lit' } : {};
    case 'setmuted':
      return litIf(muted === (value === 'on'));
    case 'setrate':
      return { value: `${value}×`, ...litIf(player && (player.playbackRate ?? 1) === Number(value)) };
    case 'seekforward':
    case 'seekbackward':
      return { value: value.replace(/^\d+$/, '$& s') };
    case 'pin':
      return litIf(player && state.pinned === player.id);
    case 'sleep': {
      const left = sleep && 'endsAt' in sleep ? Math.ceil((sleep.endsAt - now) / 60_000) : undefined;
      return { value: `${left ?? value} min`, ...litIf(left !== undefined) };
    }
    case 'sleepaftertrack':
      return litIf(sleep && 'afterTrack' in sleep);
    case 'cancelsleep':
      return sleep ? {} : { tone: 'dim' };
    default:
      return {};
  }
}

function usualTone(action: Action, scene: Scene): Sign['tone'] {
  if (isVolumeAction(action)) return volumeOf(scene).level === undefined ? 'dim' : undefined;
  const ofPlayer = PLAYER_ACTIONS.find((one) => one === action);
  return ofPlayer && toneFor(scene.player, ofPlayer);
}

export function command(scene: Scene): Behaviour {
  const { settings, player } = scene;
  const asked = settings.action ?? USUAL_COMMAND;
  const name = resolveAction(asked) ?? asked;
  // One that a newer plugin put into the profile is left for the server to judge.
  const { icon, caption, parameter, order } = COMMANDS.get(name) ?? { icon: 'warning', caption: name };
  const action = order?.action ?? (name as Action);
  const value = parameter ? (settings.value ?? parameter.usual) : '';
  if (action === 'setoutput') return oneOutput(scene, value);

  const target = isVolumeAction(action) ? volumeOf(scene).target : {};
  const shownValue = parameter?.choices?.find(([choice]) => choice === value)?.[1] ?? value;
  return {
    face: {
      icon,
      tone: order ? undefined : usualTone(action, scene),
      value: caption ?? shownValue,
      label: aimOf(scene),
      ...lookOf(name, value, scene),
    },
    press: order ?? { action, parameters: { ...target, ...(parameter && { [parameter.name]: value }) } },
    // Where holding could do nothing, the press need not wait to see whether it is one.
    hold: player?.actions.includes('seekforward') ? HELD_TICKS[action] : undefined,
    turn: seeking(SEEK_STEPS.dial),
  };
}
