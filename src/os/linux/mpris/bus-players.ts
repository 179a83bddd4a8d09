import type { Clock } from '../../../core/clock.js';
import { hasMetadata } from '../../../core/reading.js';
import type { SourceSink } from '../../../core/source.js';
import { areTwins, isBrowserBridge, speaksFor } from './doubles.js';
import type { RemotePlayer } from './remote-player.js';

/** Chromium is vacant between two tracks too, for as long as the page takes to load the next. */
const LONGEST_GAP_MS = 2000;

/** The players on the bus, and which of them the core gets to see: each real one once, and no empty shell. */
export class BusPlayers {
  /** By unique name, in order of arrival. */
  private readonly players = new Map<string, RemotePlayer>();
  private readonly shown = new Set<RemotePlayer>();
  private readonly leaving = new Map<RemotePlayer, () => void>();
  /** A match is remembered, since browser and bridge do not change track at the same moment. */
  private readonly bridgeOf = new WeakMap<RemotePlayer, RemotePlayer>();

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
    if (isBrowserBridge(player)) this.reconsiderDoubles();
    this.present(player);
  }

  private reconsiderDoubles(): void {
    for (const player of this.players.values()) {
      if (player.introduced && this.isDouble(player) === this.shown.has(player)) this.present(player);
    }
  }

  private isDouble(player: RemotePlayer): boolean {
    for (const other of this.players.values()) {
      if (this.shown.has(other) && areTwins(player, other)) return true;
      if (!other.introduced || !isBrowserBridge(other) || !hasMetadata(other.model.track.tags)) continue;
      if (speaksFor(other, player)) this.bridgeOf.set(player, other);
      if (this.bridgeOf.get(player) === other) return true;
    }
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
