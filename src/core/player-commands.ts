import type { PlayerAction } from '../protocol/actions.js';
import type { Command } from '../protocol/commands.js';
import { NowplaydError } from '../protocol/errors.js';
import type { Player } from '../protocol/state.js';
import type { Clock } from './clock.js';
import { effectShows, isEffectExpected } from './command-effect.js';
import { CommandQueue } from './command-queue.js';
import { confirm, deliver } from './delivery.js';
import type { PlayerEntry } from './player-entry.js';
import { resolveCommand } from './resolve-command.js';

export interface PlayerCommandsDeps {
  clock: Clock;
  onChange(listener: () => void): () => void;
  /** A pause is about to be sent. */
  onPause(entry: PlayerEntry): void;
}

interface Line {
  queue: CommandQueue;
  audibleVolume: number;
}

/** What unmuting gives a player that has been silent for as long as we have known it. */
const FIRST_AUDIBLE_VOLUME = 0.5;

/** Sends commands to single players, each in its own line, so that a hung one delays no other. */
export class PlayerCommands {
  private readonly lines = new WeakMap<PlayerEntry, Line>();

  constructor(private readonly deps: PlayerCommandsDeps) {}

  /** Resolves with whether the effect showed. */
  send(entry: PlayerEntry, command: Command<PlayerAction>): Promise<boolean> {
    const line = this.lines.get(entry) ?? { queue: new CommandQueue(), audibleVolume: FIRST_AUDIBLE_VOLUME };
    this.lines.set(entry, line);
    return line.queue.add(command.action, (release) => this.run(entry, line, command, release));
  }

  private async run(
    entry: PlayerEntry,
    line: Line,
    asked: Command<PlayerAction>,
    release: () => void,
  ): Promise<boolean> {
    const { clock, onChange, onPause } = this.deps;
    const { player, shown: before } = entry;
    const { control, key } = entry.deps;
    if (!player || !before) throw new NowplaydError('no_player', 'The player closed before its turn came.');
    if (!control || !player.actions.includes(asked.action)) {
      if (isAlreadySo(asked.action, player)) return true;
      throw refusal(asked.action, player);
    }

    line.audibleVolume = player.volume || line.audibleVolume;
    const sentAt = clock.now();
    const command = resolveCommand(asked, player, { now: sentAt, audibleVolume: line.audibleVolume });
    if (player.playbackState === 'playing' && (command.action === 'pause' || command.action === 'toggle'))
      onPause(entry);
    entry.asked = command.action;
    try {
      await deliver(clock, player.name, control.send(key, command));
      if (!isEffectExpected(command, before)) release();
      return await confirm({
        clock,
        onChange,
        refresh: () => control.refresh(key),
        isPending: () => entry.isSettling,
        shows: () => effectShows(command, { before, after: entry.player && entry.shown, sentAt, now: clock.now() }),
      });
    } finally {
      if (entry.asked === command.action) entry.asked = undefined;
    }
  }
}

/** Some players withdraw `pause` while paused. Asking again is no fault: what was wanted is so. */
function isAlreadySo(action: PlayerAction, { playbackState, actions }: Player): boolean {
  if (action === 'pause') return playbackState !== 'playing' && actions.includes('play');
  return action === 'play' && playbackState === 'playing' && actions.includes('pause');
}

function refusal(action: PlayerAction, { name, actions, source, notice }: Player): NowplaydError {
  const silent = source === 'published' ? 'It takes none until its publisher listens for actions.' : 'It takes none.';
  const advice = actions.length > 0 ? `It accepts: ${actions.join(', ')}.` : silent;
  return new NowplaydError('unsupported', `${name} does not accept the action "${action}" now. ${notice ?? advice}`);
}
