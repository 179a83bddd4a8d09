import type { Action, PlayerAction, VolumeAction } from '../protocol/actions.js';
import { isVolumeAction } from '../protocol/actions.js';
import type { Command } from '../protocol/commands.js';
import { NowplaydError } from '../protocol/errors.js';
import { isObserved } from './offered-actions.js';
import type { PlayerEntry } from './player-entry.js';
import { type LineDeps, PlayerLine } from './player-line.js';
import { foldName } from './player-names.js';
import { isAudible } from './reading.js';
import type { Listed, Roster } from './roster.js';
import { canBeActive } from './select-active-player.js';
import type { SleepTimer } from './sleep-timer.js';
import type { SystemMixer } from './system-mixer.js';

export interface DispatcherDeps extends Omit<LineDeps, 'onSilence'> {
  roster: Roster;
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
  private readonly lines = new WeakMap<PlayerEntry, PlayerLine>();
  private interrupted: PlayerEntry[] = [];

  constructor(private readonly deps: DispatcherDeps) {}

  async dispatch(command: Command): Promise<Outcome> {
    const { roster, sleep } = this.deps;
    switch (command.action) {
      case 'resume':
        return allOf(
          this.interrupted
            .splice(0)
            .flatMap((entry) => (entry.player ? this.lineTo(entry).send({ action: 'play' }) : [])),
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
  async silence(action: 'pause' | 'stop', { resumable = false } = {}): Promise<Outcome> {
    const { roster } = this.deps;
    const active = roster.active()?.entry;
    // The active one goes last, so that it is also the last to be resumed.
    const entries = roster
      .list()
      .map(({ entry }) => entry)
      .sort((a, b) => Number(a === active) - Number(b === active));
    const silenced: PlayerEntry[] = [];
    if (resumable) this.interrupted = silenced;
    const silenceOne = async (entry: PlayerEntry): Promise<boolean | undefined> => {
      const line = this.lineTo(entry);
      // It may have started without a signal. One that hangs while it is quiet is no reason to wait or to fail.
      const isNeeded = (): boolean => needsSilencing(entry, action) || (entry.player !== undefined && line.mayStart);
      if (!isNeeded() && entry.shown && isObserved(entry.shown)) await line.glance(action);
      if (!isNeeded()) return undefined;
      const offered = [action, 'stop', 'pause'] as const;
      const way = offered.find((candidate) => entry.player?.actions.includes(candidate));
      if (way && entry.shown?.playbackState === 'playing') silenced.push(entry);
      return line.send({ action: way ?? action });
    };
    const outcome = await allOf(entries.map(silenceOne));
    if (active && silenced.includes(active)) roster.bringForward(active, action);
    return outcome;
  }

  private lineTo(entry: PlayerEntry): PlayerLine {
    const { roster } = this.deps;
    const line =
      this.lines.get(entry) ??
      new PlayerLine(entry, { ...this.deps, onSilence: (action) => roster.noteSilence(entry, action) });
    this.lines.set(entry, line);
    return line;
  }

  private async dispatchToPlayer(command: Command<PlayerAction>): Promise<Outcome> {
    const { action, player } = command;
    if (player === undefined && isVolumeAction(action)) {
      return { confirmed: await this.deps.mixer.send(command as Command<VolumeAction>) };
    }
    if ((action === 'pause' || action === 'stop') && isAll(player)) {
      return this.silence(action, { resumable: action === 'pause' });
    }
    const starts = (action === 'play' || action === 'toggle') && foldName(player ?? 'active') === 'active';
    const target = ((starts && this.deps.roster.startable()) || this.findOne(action, player)).entry;
    return { target, confirmed: await this.lineTo(target).send(command) };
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

function needsSilencing({ player, shown, isSettling }: PlayerEntry, action: 'pause' | 'stop'): boolean {
  if (!player || !shown) return false;
  return (
    isSettling ||
    isAudible(shown) ||
    shown.motion !== undefined ||
    (action === 'stop' && shown.playbackState !== 'stopped')
  );
}

/** One player's failure keeps no other from obeying. It is an error only if all that were asked fail. */
async function allOf(outcomes: Promise<boolean | undefined>[]): Promise<Outcome> {
  const results = (await Promise.allSettled(outcomes)).filter(
    (result) => !('value' in result) || result.value !== undefined,
  );
  const [first] = results;
  if (first?.status === 'rejected' && results.every(({ status }) => status === 'rejected')) throw first.reason;
  return { confirmed: results.every((result) => result.status === 'fulfilled' && result.value) };
}
