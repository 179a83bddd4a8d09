import type { Action, PlayerAction, VolumeAction } from '../protocol/actions.js';
import { isVolumeAction } from '../protocol/actions.js';
import type { Command } from '../protocol/commands.js';
import { NowplaydError } from '../protocol/errors.js';
import type { PlayerCommands } from './player-commands.js';
import type { PlayerEntry } from './player-entry.js';
import { foldName } from './player-names.js';
import type { Listed, Roster } from './roster.js';
import { canBeActive } from './select-active-player.js';
import type { SleepTimer } from './sleep-timer.js';
import type { SystemMixer } from './system-mixer.js';

export interface DispatcherDeps {
  roster: Roster;
  players: PlayerCommands;
  mixer: SystemMixer;
  sleep: SleepTimer;
}

export interface Outcome {
  confirmed: boolean;
  /** The one player that was addressed, if one was. */
  target?: PlayerEntry;
}

const DONE: Outcome = { confirmed: true };

/** Decides who carries out a command: one player, all of them, the mixer or the server itself. */
export class Dispatcher {
  private interrupted: PlayerEntry[] = [];

  constructor(private readonly deps: DispatcherDeps) {}

  async dispatch(command: Command): Promise<Outcome> {
    const { roster, sleep } = this.deps;
    switch (command.action) {
      case 'resume':
        return this.sendToEach(
          this.interrupted.splice(0).filter((entry) => entry.player),
          'play',
        );
      case 'pin':
        return this.pin(this.findOne(command.action, command.player));
      case 'unpin':
        roster.pin(undefined);
        return DONE;
      case 'nextplayer':
        return this.pin(this.playerAfter(roster.find()));
      case 'sleep':
        if (command.minutes === undefined) sleep.endWithTrack(roster.find().entry);
        else sleep.endAfter(command.minutes);
        return DONE;
      case 'setoutput':
      case 'nextoutput':
        return { confirmed: await this.deps.mixer.switchOutput(command) };
      case 'cancelsleep':
        sleep.cancel();
        return DONE;
      default:
        return this.dispatchToPlayer(command);
    }
  }

  /** Pauses or stops all players. Only a client's `pause` is one that `resume` undoes. */
  silence(action: 'pause' | 'stop', { resumable = false } = {}): Promise<Outcome> {
    const { roster } = this.deps;
    const active = roster.active()?.entry;
    const targets = roster
      .list()
      .filter(({ player }) =>
        action === 'pause' ? player.playbackState === 'playing' : player.playbackState !== 'stopped',
      )
      // The last to be paused stays active, and that should be the one that is active now.
      .sort((a, b) => Number(a.entry === active) - Number(b.entry === active))
      .map(({ entry }) => entry);
    if (resumable) this.interrupted = targets.filter(({ player }) => player?.actions.includes('pause'));
    return this.sendToEach(targets, action);
  }

  private async dispatchToPlayer(command: Command<PlayerAction>): Promise<Outcome> {
    const { action, player } = command;
    if (player === undefined && isVolumeAction(action)) {
      return { confirmed: await this.deps.mixer.send(command as Command<VolumeAction>) };
    }
    if ((action === 'pause' || action === 'stop') && isAll(player)) {
      return this.silence(action, { resumable: action === 'pause' });
    }
    const target = this.findOne(action, player).entry;
    return { target, confirmed: await this.deps.players.send(target, command) };
  }

  /** One player's failure keeps no other from obeying. It is an error only if all fail. */
  private async sendToEach(targets: PlayerEntry[], action: 'play' | 'pause' | 'stop'): Promise<Outcome> {
    const results = await Promise.allSettled(targets.map((entry) => this.deps.players.send(entry, { action })));
    const [first] = results;
    if (first?.status === 'rejected' && results.every(({ status }) => status === 'rejected')) throw first.reason;
    return { confirmed: results.every((result) => result.status === 'fulfilled' && result.value) };
  }

  private findOne(action: Action, name: string | undefined): Listed {
    if (!isAll(name)) return this.deps.roster.find(name);
    throw new NowplaydError(
      'invalid_request',
      `Bad parameter "player": only pause and stop take "all", not ${action}.`,
    );
  }

  private playerAfter(current: Listed): Listed {
    const choices = this.deps.roster.list().filter(({ player }) => canBeActive(player));
    return choices[(choices.findIndex(({ entry }) => entry === current.entry) + 1) % choices.length] ?? current;
  }

  private pin({ entry, player }: Listed): Outcome {
    if (!canBeActive(player)) {
      throw new NowplaydError('unsupported', `${player.name} has nothing to play. Start something in it, then pin it.`);
    }
    this.deps.roster.pin(entry);
    return { confirmed: true, target: entry };
  }
}

function isAll(player: string | undefined): boolean {
  return player !== undefined && foldName(player) === 'all';
}
