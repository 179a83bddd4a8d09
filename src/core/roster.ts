import { isEcho } from '../protocol/echo-mark.js';
import { NowplaydError, quote } from '../protocol/errors.js';
import type { Player } from '../protocol/state.js';
import type { Clock } from './clock.js';
import type { CoverLoader } from './cover-slot.js';
import { PlayerEntry } from './player-entry.js';
import { answersTo, foldName, freeId } from './player-names.js';
import { type Candidate, canBeActive, type Preferences, selectActivePlayer } from './select-active-player.js';
import type { PlayerControl, PlayerReading } from './source.js';

export interface PlayerPreferences {
  priority: readonly string[];
  ignore: readonly string[];
}

export interface RosterDeps extends PlayerPreferences {
  clock: Clock;
  loadCover: CoverLoader;
  onChange(): void;
}

export interface Listed extends Candidate {
  entry: PlayerEntry;
}

const JUST_SILENCED_MS = 10_000;

/** The players of all sources, with what decides between them: the pin, and who played or paused when. */
export class Roster {
  /** Each entry with its recency, in order of arrival. */
  private readonly entries = new Map<PlayerEntry, number>();
  private lastRecency = 0;
  private pinnedEntry?: PlayerEntry;
  private justSilenced?: { entry: PlayerEntry; action: 'pause' | 'stop'; cancel(): void };
  /** Those that were last silenced by a pause through this server. */
  private readonly interrupted = new WeakSet<PlayerEntry>();

  private preferences: PlayerPreferences;

  constructor(private readonly deps: RosterDeps) {
    this.preferences = { priority: deps.priority, ignore: deps.ignore };
  }

  prefer(preferences: PlayerPreferences): void {
    this.preferences = preferences;
    for (const entry of this.entries.keys()) entry.reconsider();
    this.deps.onChange();
  }

  get pinned(): string | undefined {
    return this.pinnedEntry?.player?.id;
  }

  add(key: string, control: PlayerControl | undefined): PlayerEntry {
    const takenIds = (): string[] => [...this.entries.keys()].flatMap(({ id }) => id ?? []);
    const entry: PlayerEntry = new PlayerEntry({
      key,
      control,
      clock: this.deps.clock,
      loadCover: this.deps.loadCover,
      isHidden: (reading) => this.isHidden(reading),
      claimId: (app) => freeId(app, takenIds()),
      onChange: (before) => this.noteChange(entry, before),
    });
    this.entries.set(entry, 0);
    return entry;
  }

  remove(entry: PlayerEntry): void {
    this.entries.delete(entry);
    if (this.pinnedEntry === entry) this.pinnedEntry = undefined;
    if (this.justSilenced?.entry === entry) this.forgetSilence();
    entry.remove();
  }

  /** The players that clients see; with `name`, those that answer to it. */
  list(name?: string): Listed[] {
    const listed: Listed[] = [];
    for (const [entry, recency] of this.entries) {
      const { player } = entry;
      if (!player || (name !== undefined && !answersTo(player, name))) continue;
      listed.push({
        entry,
        player,
        recency,
        mirror: entry.shown?.mirror ?? false,
        interrupted: this.interrupted.has(entry),
      });
    }
    return listed;
  }

  active(among: Listed[] = this.list()): Listed | undefined {
    const candidates = among.filter(({ player }) => canBeActive(player));
    return selectActivePlayer(candidates, this.ranking());
  }

  /** The player to start. Unlike the active one, it may have stopped and forgotten its track. */
  startable(): Listed | undefined {
    const candidates = this.list().filter(({ player }) => canBeActive(player) || player.actions.includes('play'));
    const justStopped = this.justSilenced?.action === 'stop' ? this.justSilenced.entry.id : undefined;
    return selectActivePlayer(candidates, { ...this.ranking(), justStopped });
  }

  /** The one player that `name` means. An id wins over an app, so that the first of two instances can be reached. */
  find(name = 'active'): Listed {
    const wanted = foldName(name);
    const matches = wanted === 'active' ? [] : this.list(name);
    const found =
      wanted === 'active'
        ? this.active()
        : (matches.find(({ player }) => foldName(player.id) === wanted) ?? this.active(matches) ?? matches[0]);
    if (found) return found;
    const ids = this.list().map(({ player }) => player.id);
    const problem = wanted === 'active' ? 'Nothing is playing.' : `No player is called ${quote(name)}.`;
    const advice = ids.length > 0 ? `The players are: ${ids.join(', ')}.` : 'There are no players: start one first.';
    throw new NowplaydError('no_player', `${problem} ${advice}`);
  }

  pin(entry: PlayerEntry | undefined): void {
    this.pinnedEntry = entry;
    this.deps.onChange();
  }

  /** Keeps `entry` in front for a while once it is silent, unless another player starts. */
  noteSilence(entry: PlayerEntry, action: 'pause' | 'stop'): void {
    if (action === 'pause') this.interrupted.add(entry);
    else this.interrupted.delete(entry);
    this.forgetSilence();
    const cancel = this.deps.clock.after(JUST_SILENCED_MS, () => {
      this.forgetSilence();
      this.deps.onChange();
    });
    this.justSilenced = { entry, action, cancel };
  }

  /** Several players were silenced together, in whatever order they obeyed, and `entry` is to stay in front. */
  bringForward(entry: PlayerEntry, action: 'pause' | 'stop'): void {
    if (!this.entries.has(entry) || entry.player?.playbackState === 'playing') return;
    this.entries.set(entry, ++this.lastRecency);
    this.noteSilence(entry, action);
    this.deps.onChange();
  }

  shiftAnchors(ms: number): void {
    for (const entry of this.entries.keys()) entry.shiftAnchor(ms);
  }

  private ranking(): Preferences {
    const justPaused = this.justSilenced?.action === 'pause' ? this.justSilenced.entry.id : undefined;
    return { priority: this.preferences.priority, pinned: this.pinned, justPaused };
  }

  private forgetSilence(): void {
    this.justSilenced?.cancel();
    this.justSilenced = undefined;
  }

  private noteChange(entry: PlayerEntry, before: Player | undefined): void {
    const playing = entry.player?.playbackState === 'playing';
    if (playing !== (before?.playbackState === 'playing') && this.entries.has(entry)) {
      this.entries.set(entry, ++this.lastRecency);
      if (playing) this.forgetSilence();
    }
    // One that really paused needs no such mark, and if it stops later, it has stopped.
    const state = entry.player?.playbackState;
    if (state !== before?.playbackState && state !== 'stopped') this.interrupted.delete(entry);
    this.deps.onChange();
  }

  private isHidden(reading: PlayerReading): boolean {
    if (this.preferences.ignore.some((name) => answersTo(reading, name))) return true;
    if (reading.source === 'published') return false;
    // Browsers stay on the bus after their last track, with nothing to show and nothing to play.
    return isEcho(reading.title, reading.duration) || (!canBeActive(reading) && !reading.actions.includes('play'));
  }
}
