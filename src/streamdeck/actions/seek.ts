import { formatTime, positionAt } from '../../protocol/position.js';
import { SKIP_SECONDS } from '../../protocol/steps.js';
import { aimOf, type Behaviour, type Order, type Scene, stepOf, toneFor } from './behaviour.js';

export const SEEK_STEPS = { key: SKIP_SECONDS, dial: 5 };

export function seeking(secondsPerTick: number): (ticks: number) => Order[] {
  return (ticks) => [
    {
      action: ticks > 0 ? 'seekforward' : 'seekbackward',
      parameters: { seekOffset: Math.abs(ticks) * secondsPerTick },
    },
  ];
}

function onDial(scene: Scene): Behaviour {
  const { player, now } = scene;
  const position = player && positionAt(player, now);
  const duration = player?.duration;
  return {
    face: {
      icon: player?.playbackState === 'paused' ? 'pause' : 'timeline',
      tone: toneFor(player, 'seekforward'),
      label: player?.title ?? aimOf(scene) ?? 'Seek',
      value: player?.live ? 'Live' : position === undefined ? '–:––' : formatTime(position),
      level: duration && position !== undefined ? position / duration : 0,
    },
    press: { action: 'toggle' },
    turn: seeking(stepOf(scene, SEEK_STEPS.dial)),
  };
}

export function seek(scene: Scene): Behaviour {
  if (scene.isDial) return onDial(scene);
  const step = stepOf(scene, SEEK_STEPS.key);
  const isBack = scene.settings.mode === 'back';
  const ticks = isBack ? -1 : 1;
  return {
    face: {
      icon: isBack ? 'rewind' : 'wind',
      tone: toneFor(scene.player, isBack ? 'seekbackward' : 'seekforward'),
      value: `${isBack ? '−' : '+'}${step} s`,
      label: aimOf(scene),
    },
    press: ticks,
    hold: ticks,
    turn: seeking(step),
  };
}
