import { positionAt } from '../../protocol/position.js';
import type { Face } from '../draw/face.js';
import type { Behaviour, Scene } from './behaviour.js';
import { SEEK_STEPS, seeking } from './seek.js';
import { turningVolume, VOLUME_STEPS } from './volume.js';

function faceOf({ player, settings, now }: Scene): Face {
  if (!player) return { icon: 'note', tone: 'dim', value: 'Nothing playing', label: settings.player };
  const position = positionAt(player, now);
  const scrolls = player.playbackState === 'playing' && settings.text !== 'still';
  // By the track's own time, a title passes just after its track begins, and in step on all keys.
  const scrollTime = scrolls ? (position ?? now / 1000) : undefined;
  return { player, position, scrollTime, showsText: settings.text !== 'none' };
}

export function nowPlaying(scene: Scene): Behaviour {
  return {
    face: faceOf(scene),
    press: { action: 'toggle' },
    turn: scene.settings.mode === 'volume' ? turningVolume(scene, VOLUME_STEPS.dial) : seeking(SEEK_STEPS.dial),
  };
}
