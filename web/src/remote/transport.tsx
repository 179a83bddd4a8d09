import type { JSX } from 'preact';
import type { PlayerAction } from '../../../src/protocol/actions.js';
import type { Player } from '../../../src/protocol/state.js';
import { Icon, type IconName } from '../shared/icon.js';
import { IconButton } from '../shared/icon-button.js';
import { playOrPause } from './intents.js';
import { accepts, type Controls } from './use-controls.js';

interface Props {
  controls: Controls;
  player: Player;
}

const TRANSPORT: PlayerAction[] = ['play', 'pause', 'toggle', 'stop', 'nexttrack', 'previoustrack'];

const EXTRAS: [action: PlayerAction, icon: IconName, label: string][] = [
  ['previousslide', 'left', 'Previous slide'],
  ['nextslide', 'right', 'Next slide'],
  ['skipad', 'next', 'Skip ad'],
  ['togglemicrophone', 'microphone', 'Microphone'],
  ['togglecamera', 'camera', 'Camera'],
  ['togglescreenshare', 'share', 'Share screen'],
  ['enterpictureinpicture', 'inset', 'Pop out'],
  ['hangup', 'hangUp', 'Hang up'],
];

const extrasOf = (player: Player): typeof EXTRAS => EXTRAS.filter(([action]) => player.actions.includes(action));

/** A slide deck or a call has no use for a row of dead transport buttons. */
export function hasOnlyExtras(player: Player): boolean {
  return extrasOf(player).length > 0 && !accepts(player, ...TRANSPORT);
}

export function PlayButton({ controls, player, suffix = '' }: Props & { suffix?: string }): JSX.Element | null {
  const playing = player.playbackState === 'playing';
  if (accepts(player, playing ? 'pause' : 'play', 'toggle')) {
    const [icon, label] = playing ? (['pause', 'Pause'] as const) : (['play', 'Play'] as const);
    return <IconButton class="play" icon={icon} label={label + suffix} act={playOrPause(controls, player)} />;
  }
  // Some live streams can be stopped but not paused.
  if (!playing || !accepts(player, 'stop')) return null;
  return <IconButton class="play" icon="stop" label={`Stop${suffix}`} act={controls.offer(player, 'stop')} />;
}

/** Each button has its own place, so that none moves under a finger when another comes or goes. */
export function Transport({ controls, player }: Props): JSX.Element {
  const button = (action: PlayerAction, icon: IconName, label: string): JSX.Element | false =>
    accepts(player, action) && (
      <IconButton class={icon} icon={icon} label={label} act={controls.offer(player, action)} />
    );
  return (
    <div class={accepts(player, 'previoustrack', 'nexttrack') ? 'transport with-tracks' : 'transport'}>
      {button('seekbackward', 'back', 'Back 10 seconds')}
      {button('previoustrack', 'previous', 'Previous')}
      <PlayButton controls={controls} player={player} />
      {button('nexttrack', 'next', 'Next')}
      {button('seekforward', 'forward', 'Forward 10 seconds')}
    </div>
  );
}

/** Slide, advert and call buttons, for the players that have them. */
export function Extras({ controls, player }: Props): JSX.Element | null {
  const extras = extrasOf(player);
  if (extras.length === 0) return null;
  return (
    <div class={hasOnlyExtras(player) ? 'extras large' : 'extras'}>
      {extras.map(([action, icon, label]) => (
        <button
          key={action}
          type="button"
          class={`secondary ${action}`}
          disabled={!controls.online}
          onClick={controls.offer(player, action)}
        >
          <Icon name={icon} />
          {label}
        </button>
      ))}
    </div>
  );
}
