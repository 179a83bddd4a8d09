/** Turns what a client asked for into what a source delivers: steps, toggles and shares become plain values. */

import type { PlayerAction } from '../protocol/actions.js';
import type { Command } from '../protocol/commands.js';
import { NowplaydError } from '../protocol/errors.js';
import type { SeekTarget } from '../protocol/loose-values.js';
import type { Player } from '../protocol/state.js';
import { NEXT_REPEAT, SKIP_SECONDS, VOLUME_STEP } from '../protocol/steps.js';
import type { PlayerCommand } from './source.js';
import type { Bases } from './step-memory.js';

/** At the very end, players go to the next track, or fail. */
const END_MARGIN_SECONDS = 1;

const clamp = (value: number, max: number): number => Math.round(Math.max(Math.min(value, max), 0) * 1000) / 1000;

function insideTrack(seconds: number, { duration }: Player): number {
  // With no duration, the bound only keeps the time within what a player's microseconds can hold.
  return clamp(seconds, duration === undefined ? 1e9 : duration - END_MARGIN_SECONDS);
}

function secondsOf(target: SeekTarget, player: Player): number {
  if ('seconds' in target) return target.seconds;
  if (player.duration !== undefined) return target.fraction * player.duration;
  throw new NowplaydError('unsupported', `${player.name} gives no duration, so give "seekTime" in seconds.`);
}

/** Two steps in one direction as one. A dial sends them faster than a player answers. */
export function addSteps(
  first: Command<PlayerAction>,
  second: Command<PlayerAction>,
): Command<PlayerAction> | undefined {
  if ((first.action === 'volumeup' || first.action === 'volumedown') && second.action === first.action) {
    return { ...first, step: (first.step ?? VOLUME_STEP) + (second.step ?? VOLUME_STEP) };
  }
  if ((first.action === 'seekforward' || first.action === 'seekbackward') && second.action === first.action) {
    return { ...first, seekOffset: (first.seekOffset ?? SKIP_SECONDS) + (second.seekOffset ?? SKIP_SECONDS) };
  }
  return undefined;
}

export function resolveCommand(command: Command<PlayerAction>, player: Player, bases: Bases): PlayerCommand {
  switch (command.action) {
    case 'seekto': {
      const seekTime = insideTrack(secondsOf(command.seekTime, player), player);
      return { action: 'seekto', seekTime, fastSeek: command.fastSeek };
    }
    case 'seekforward':
    case 'seekbackward': {
      const { action, seekOffset = SKIP_SECONDS } = command;
      const { position } = bases;
      if (position === undefined) return { action, seekOffset };
      const seekTime =
        action === 'seekforward'
          ? Math.max(insideTrack(position + seekOffset, player), position)
          : insideTrack(position - seekOffset, player);
      return { action, seekOffset, seekTime };
    }
    case 'toggleshuffle':
      return { action: 'setshuffle', shuffle: !player.shuffle };
    case 'cyclerepeat':
      return { action: 'setrepeat', repeat: NEXT_REPEAT[player.repeat ?? 'off'] };
    case 'setvolume':
      return { action: 'setvolume', volume: command.volume };
    case 'volumeup':
      return { action: 'setvolume', volume: clamp(bases.volume + (command.step ?? VOLUME_STEP), 1) };
    case 'volumedown':
      return { action: 'setvolume', volume: clamp(bases.volume - (command.step ?? VOLUME_STEP), 1) };
    case 'setmuted':
      return { action: 'setvolume', volume: command.muted ? 0 : bases.audibleVolume };
    case 'togglemute':
      return { action: 'setvolume', volume: bases.volume > 0 ? 0 : bases.audibleVolume };
    default: {
      const { player: _, ...delivered } = command;
      return delivered;
    }
  }
}
