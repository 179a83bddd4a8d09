import type { Clock } from '../../../core/clock.js';
import { hasMetadata } from '../../../core/reading.js';
import type { SourceSink } from '../../../core/source.js';
import { areTwins, mayStandFor, speaksFor } from './doubles.js';
import type { RemotePlayer } from './remote-player.js';

/** Chromium is vacant between two tracks too, for as long as the page takes to load the next. */
const LONGEST_GAP_MS = 2000;

/** The players on the bus, and which of them the core gets to see: each real one once, and no empty shell. */
export class BusPlayers {
  /** By unique name, in order of arrival. */
  private readonly players = new Map<string, RemotePlayer>();
  private readonly shown = new Set<RemotePlayer>();
  private readonly leaving = new Map<RemotePlayer, () => void>();
  /** A match is remembered, since a browser and its double do not change track at the same moment. */
  private readonly matches = new WeakMap<RemotePlayer, { double: RemotePlayer; apartSince?: number }>();

  constructor(
    private readonly sink: SourceSink,
    private readonly clock: Clock,
  ) {}

  get(owner: string): RemotePlayer | undefined {
    return this.players.get(owner);
  }

  all(): RemotePlayer[] {
    return [...this.players.values()];
  }

  add(player: RemotePlayer): void {
    this.players.set(player.owner, player);
  }

  remove(player: RemotePlayer): void {
    player.close();
    this.players.delete(player.owner);
    this.hide(player);
    // Its double may be about to go too, so that takes its place only once it has answered again.
    for (const other of this.players.values()) {
      if (other.introduced && !this.shown.has(other)) void other.look();
    }
  }

  clear(): void {
    const players = this.all();
    this.players.clear();
    for (const player of players) this.remove(player);
  }

  changed(player: RemotePlayer): void {
    for (const browser of this.players.values()) {
      if (!browser.introduced || !mayStandFor(player, browser)) continue;
      if (this.isDouble(browser) === this.shown.has(browser)) this.present(browser);
    }
    this.present(player);
  }

  private isDouble(player: RemotePlayer): boolean {
    for (const other of this.players.values()) {
      if (this.shown.has(other) && areTwins(player, other)) return true;
      const isCandidate = other.introduced && mayStandFor(other, player) && hasMetadata(other.model.track.tags);
      if (isCandidate && this.isMatch(other, player)) return true;
    }
    return false;
  }

  /** A browser that goes on to play something else, as in another tab, is a player of its own again. */
  private isMatch(double: RemotePlayer, browser: RemotePlayer): boolean {
    const now = this.clock.monotonic();
    if (speaksFor(double, browser)) {
      this.matches.set(browser, { double });
      return true;
    }
    const match = this.matches.get(browser);
    if (match?.double !== double) return false;
    match.apartSince ??= now;
    if (now - match.apartSince < LONGEST_GAP_MS || browser.model.playbackState !== 'playing') return true;
    this.matches.delete(browser);
    return false;
  }

  private present(player: RemotePlayer): void {
    const vacant = player.model.isVacant;
    if (this.isDouble(player) || (vacant && player.toldToStop)) {
      this.hide(player);
    } else if (!vacant) {
      this.stay(player);
      this.shown.add(player);
      this.sink.player(player.owner, player.reading());
    } else if (this.shown.has(player) && !this.leaving.has(player)) {
      // Clients keep the last track until the gap ends, one way or the other.
      this.sink.player(player.owner, { ...player.reading(), unfinished: true, settleMs: 2 * LONGEST_GAP_MS });
      this.leaving.set(
        player,
        this.clock.after(LONGEST_GAP_MS, () => this.hide(player)),
      );
    }
  }

  private stay(player: RemotePlayer): void {
    this.leaving.get(player)?.();
    this.leaving.delete(player);
  }

  private hide(player: RemotePlayer): void {
    this.stay(player);
    player.toldToStop = false;
    if (this.shown.delete(player)) this.sink.removePlayer(player.owner);
  }
}
