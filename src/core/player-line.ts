/** Carries out the commands for one player: look, send nothing if the goal holds, else send and read back. */
import type { PlayerAction } from '../protocol/actions.js';
import type { Command } from '../protocol/commands.js';
import { NowplaydError } from '../protocol/errors.js';
import type { Player } from '../protocol/state.js';
import type { Clock } from './clock.js';
import { effectShows, isEffectExpected } from './command-effect.js';
import { CommandQueue } from './command-queue.js';
import { confirm, deliver, isTimeout } from './delivery.js';
import { goalHolds, isTransport, needsFreshReading, routesTo } from './goals.js';
import { isObserved } from './offered-actions.js';
import type { PlayerEntry } from './player-entry.js';
import type { CleanReading } from './reading.js';
import { addSteps, resolveCommand } from './resolve-command.js';
import type { PlayerCommand } from './source.js';
import { StepMemory } from './step-memory.js';

export interface LineDeps {
  clock: Clock;
  onChange(listener: () => void): () => void;
  /** A playing player is about to be silenced. */
  onSilence(action: 'pause' | 'stop'): void;
}

/** A command whose effect has not been seen. It may yet show. */
interface Outstanding {
  until: number;
  shows(): boolean;
}

/** For how long after it was sent a command may still take effect. */
const LATE_EFFECT_MS = 2500;
/** The longest that silence waits for a reading of a player that was last known to play. */
const HURRIED_LOOK_MS = 500;

const isSilence = (action: PlayerAction): boolean => action === 'pause' || action === 'stop';
/** Commands of one kind undo each other. */
const kindOf = (action: PlayerAction): string => (isTransport(action) ? 'transport' : action);

/** Each player has its own line, so that a hung one delays no other. */
export class PlayerLine {
  private readonly queue = new CommandQueue();
  /** The newest command, for as long as it waits. */
  private waiting?: { command: Command<PlayerAction>; outcome?: Promise<boolean> };
  private starts = 0;
  private readonly steps = new StepMemory();
  private readonly outstanding = new Map<string, Outstanding>();

  constructor(
    private readonly entry: PlayerEntry,
    private readonly deps: LineDeps,
  ) {}

  /** Resolves with whether the goal was seen reached. */
  send(command: Command<PlayerAction>): Promise<boolean> {
    const { waiting } = this;
    const sum = waiting && this.isObserved && addSteps(waiting.command, command);
    if (sum && waiting.outcome) {
      waiting.command = sum;
      return waiting.outcome;
    }
    const newest: PlayerLine['waiting'] = { command };
    const leave = (): void => {
      if (this.waiting === newest) this.waiting = undefined;
    };
    this.waiting = newest;
    newest.outcome = this.queue.add(command.action, (release) => {
      leave();
      return this.run(newest.command, release);
    });
    const starts = Number(command.action === 'play' || command.action === 'toggle');
    this.starts += starts;
    void newest.outcome.catch(leave).then(() => {
      this.starts -= starts;
    });
    return newest.outcome;
  }

  /** A command that may start the player is waiting, or has been sent and may yet take effect. */
  get mayStart(): boolean {
    const until = this.outstanding.get(kindOf('play'))?.until ?? 0;
    return this.starts > 0 || this.deps.clock.monotonic() < until;
  }

  /** Reads the player, but gives up soon and without complaint. */
  glance(action: PlayerAction): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.deps.clock.after(HURRIED_LOOK_MS, resolve);
      void this.entry
        .refresh(action)
        .then(resolve, () => resolve())
        .finally(cancel);
    });
  }

  private get isObserved(): boolean {
    return this.entry.shown !== undefined && isObserved(this.entry.shown);
  }

  private present(): { player: Player; reading: CleanReading } {
    const { player, shown } = this.entry;
    if (player && shown) return { player, reading: shown };
    throw new NowplaydError('no_player', 'The player closed before its turn came.');
  }

  private async run(asked: Command<PlayerAction>, release: () => void): Promise<boolean> {
    const { action } = asked;
    if (needsFreshReading(action, this.present().reading)) await this.look(action);
    if (!this.isClear(action)) await this.readUntil(() => this.isClear(action), { withinMs: LATE_EFFECT_MS });

    const { player, reading } = this.present();
    if (isTransport(action) && goalHolds({ action }, reading)) return reading.motion !== 'unsure';
    if (!this.entry.deps.control || !player.actions.includes(action)) throw refusal(action, player);
    const now = this.deps.clock.now();
    const command = resolveCommand(asked, player, this.steps.bases(reading, now));
    // A setting that is on its way would overtake the value that is read now.
    if (!this.outstanding.has(kindOf(command.action)) && goalHolds(command, reading)) return true;
    return this.reach(command, player.name, reading, release);
  }

  private async look(action: PlayerAction): Promise<void> {
    const { player, reading } = this.present();
    if (isSilence(action) && reading.playbackState === 'playing' && !this.outstanding.has(kindOf(action)))
      return this.glance(action);
    await deliver(this.deps.clock, player.name, this.entry.refresh(action)).catch((error: unknown) => {
      const message = `${player.name} did not answer within 2 seconds, so nothing was sent. Check that it is not frozen.`;
      // One that cannot be read may still obey.
      if (isTimeout(error)) throw new NowplaydError('player_timeout', message);
    });
  }

  /** Whether the player's state is certain enough to choose by. Between two tracks it may say anything. */
  private isClear(action: PlayerAction): boolean {
    const { entry } = this;
    const outstanding = this.outstanding.get(kindOf(action));
    if (!entry.player || !this.isObserved) return true;
    if (entry.isSettling) return false;
    if (!isTransport(action)) return true;
    if (isSilence(action) && entry.shown?.motion === 'unsure') return false;
    return !outstanding || outstanding.shows() || this.deps.clock.monotonic() >= outstanding.until;
  }

  private async reach(goal: PlayerCommand, name: string, before: CleanReading, release: () => void): Promise<boolean> {
    const { entry } = this;
    const { clock, onSilence } = this.deps;
    const sentAt = clock.now();
    const kind = kindOf(goal.action);
    let sent = goal;
    const shows = (): boolean =>
      effectShows(goal, { before, after: entry.player && entry.shown, sent, sentAt, now: clock.now() });
    if (before.playbackState === 'playing' && isTransport(goal.action) && goal.action !== 'play') {
      onSilence(goal.action === 'stop' ? 'stop' : 'pause');
    }

    const toggled = before.playbackState === 'playing' ? 'pause' : 'play';
    let refused: unknown;
    for (sent of routesTo(goal, before)) {
      if (goal.action === 'play' && sent.action === 'toggle' && !(await this.standsStill())) continue;
      const done = entry.expect(sent.action === 'toggle' ? toggled : sent.action);
      this.outstanding.set(kind, { until: clock.monotonic() + LATE_EFFECT_MS, shows });
      try {
        await deliver(clock, name, entry.send(sent));
        if (!isEffectExpected(goal, before)) release();
        const confirmed = await this.readUntil(shows);
        if (confirmed) this.outstanding.delete(kind);
        if (entry.shown && this.isObserved) this.steps.note(goal, sentAt, entry.shown);
        return confirmed;
      } catch (error) {
        // After a timeout the command may yet run, and an equivalent would run on top of it.
        if (isTimeout(error)) throw error;
        this.outstanding.delete(kind);
        refused ??= error;
        if (!this.isObserved || !isTransport(goal.action)) break;
        // Some players obey, and answer with an error all the same.
        if (entry.player) await this.look(goal.action);
        if (!entry.player) break;
        if (shows()) return true;
      } finally {
        done();
      }
    }
    throw refused ?? refusal(goal.action, before);
  }

  /** A toggle would silence a player that only says that it is paused. */
  private async standsStill(): Promise<boolean> {
    const isSure = (): boolean => !this.entry.isSettling && this.entry.shown?.motion !== 'unsure';
    if (!isSure()) await this.readUntil(isSure, { withinMs: LATE_EFFECT_MS });
    return !this.entry.shown?.motion;
  }

  private readUntil(shows: () => boolean, options?: { withinMs: number }): Promise<boolean> {
    const { entry } = this;
    const isPending = (): boolean => !options && (entry.isSettling || entry.shown?.motion === 'unsure');
    return confirm({ ...this.deps, ...options, shows, isPending, refresh: () => entry.refresh() });
  }
}

function refusal(action: PlayerAction, player: Pick<Player, 'name' | 'actions' | 'notice'>): NowplaydError {
  const { name, actions, notice } = player;
  const advice =
    actions.length > 0 ? [`It accepts: ${actions.join(', ')}.`, notice ?? []].flat() : [notice ?? 'It takes none.'];
  return new NowplaydError('unsupported', `${name} does not accept the action "${action}" now. ${advice.join(' ')}`);
}
