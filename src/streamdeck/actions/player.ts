/** Chooses the active player, or the sound output. */
import { aimOf, type Behaviour, type Order, type Scene } from './behaviour.js';
import { outputName } from './volume.js';

/** The id that lies `ticks` places from the current one, round and round. */
function idAfter(ticks: number, choices: { id: string }[], current: string | undefined): string | undefined {
  const from = choices.findIndex(({ id }) => id === current);
  return choices.at((from + ticks) % choices.length)?.id;
}

/** A key for one output, which is lit while that is in use. */
export function oneOutput(scene: Scene, output: string): Behaviour {
  const name = outputName(scene, output);
  const tone = scene.state.system?.output === output ? 'lit' : name ? undefined : 'dim';
  return {
    face: { icon: 'headphones', tone, value: name ?? output },
    press: { action: 'setoutput', parameters: { output } },
  };
}

function anyOutput(scene: Scene): Behaviour {
  const { outputs = [], output: current } = scene.state.system ?? {};
  const name = outputName(scene);
  const next: Order = { action: 'nextoutput' };
  return {
    face: {
      icon: 'headphones',
      tone: outputs.length > 0 ? undefined : 'dim',
      value: name ?? 'No outputs',
      label: scene.isDial ? 'Output' : undefined,
    },
    press: next,
    turn(ticks) {
      const output = idAfter(ticks, outputs, current);
      return [output === undefined ? next : { action: 'setoutput', parameters: { output } }];
    },
  };
}

function onePlayer(scene: Scene): Behaviour {
  const { player, state } = scene;
  const isPinned = player !== undefined && state.pinned === player.id;
  return {
    face: { icon: 'pin', tone: isPinned ? 'lit' : player ? undefined : 'dim', value: aimOf(scene) },
    press: { action: isPinned ? 'unpin' : 'pin' },
  };
}

function anyPlayer({ player, state, isDial }: Scene): Behaviour {
  const choices = Object.values(state.players).filter(
    ({ playbackState, title }) => playbackState !== 'stopped' || title,
  );
  const [next, unpin]: [Order, Order] = [{ action: 'nextplayer' }, { action: 'unpin' }];
  return {
    face: {
      icon: state.pinned ? 'pin' : 'automatic',
      tone: state.pinned ? 'lit' : player ? undefined : 'dim',
      value: player?.name ?? 'No player',
      label: player && (state.pinned ? 'Pinned' : 'Automatic'),
    },
    press: isDial ? { action: state.pinned ? 'unpin' : 'pin' } : next,
    hold: unpin,
    turn(ticks) {
      const id = idAfter(ticks, choices, player?.id);
      return [id === undefined ? next : { action: 'pin', parameters: { player: id } }];
    },
  };
}

export function player(scene: Scene): Behaviour {
  const { mode, output, player: aim } = scene.settings;
  if (mode === 'output') return output === undefined ? anyOutput(scene) : oneOutput(scene, output);
  return aim === undefined ? anyPlayer(scene) : onePlayer(scene);
}
