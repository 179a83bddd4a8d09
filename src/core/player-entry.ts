import { createMergePatch } from '../protocol/merge-patch.js';
import type { Player } from '../protocol/state.js';
import type { Clock } from './clock.js';
import { type CoverLoader, CoverSlot } from './cover-slot.js';
import { cleanReading, trackOf } from './reading.js';
import { LONGEST_SETTLE_MS, mayBeHalfway } from './settling.js';
import type { PlayerCommand, PlayerControl, PlayerReading } from './source.js';
import { hasJumped, steadyPosition } from './steady-position.js';

export interface EntryDeps {
  key: string;
  control: PlayerControl | undefined;
  clock: Clock;
  loadCover: CoverLoader;
  isHidden(reading: PlayerReading): boolean;
  claimId(app: string): string;
  /** `player` has changed from `before`. */
  onChange(before: Player | undefined): void;
}

/** One player of one source: takes its readings as they come, and decides what clients see of them, and when. */
export class PlayerEntry {
  /** What clients see. Undefined while the player is hidden, and once it has gone. */
  player?: Player;
  /** The reading behind `player`. */
  shown?: PlayerReading;
  /** Given when the player is first shown, and kept for its life. */
  id?: string;
  /** The command being carried out, whose effect need not settle. */
  asked?: PlayerCommand['action'];

  private latest?: PlayerReading;
  private settling?: { until: number; cancel(): void };
  private readonly cover: CoverSlot;

  constructor(readonly deps: EntryDeps) {
    this.cover = new CoverSlot({ ...deps, onChange: () => this.settling || this.present() });
  }

  get isSettling(): boolean {
    return this.settling !== undefined;
  }

  update(raw: PlayerReading): void {
    const { clock, isHidden } = this.deps;
    const previous = this.latest;
    const reading = cleanReading(raw, clock.now());
    this.latest = reading;
    // At once, even if the reading is held back: browsers delete the file when the next cover comes.
    this.cover.want(isHidden(reading) ? undefined : reading.cover, trackOf(reading));

    if (!this.settling && !(this.shown && mayBeHalfway(this.shown, reading, this.asked))) {
      this.show(this.asked?.startsWith('seek') && hasJumped(previous, reading));
    } else if (!this.settling || !previous || isAnotherStep(previous, reading)) {
      const until = this.settling?.until ?? clock.monotonic() + LONGEST_SETTLE_MS;
      const wait = Math.min(reading.settleMs ?? 0, until - clock.monotonic());
      this.settling?.cancel();
      this.settling = { until, cancel: clock.after(Math.max(wait, 0), () => this.show()) };
    }
  }

  /** It may have become hidden, or ceased to be. */
  reconsider(): void {
    if (this.latest) this.update(this.latest);
  }

  /** The wall clock has jumped by `ms`, and the music has not. */
  shiftAnchor(ms: number): void {
    const shift = <T extends { updatedAt?: number }>(timeline: T | undefined): T | undefined =>
      timeline?.updatedAt === undefined ? timeline : { ...timeline, updatedAt: timeline.updatedAt + ms };
    this.latest = shift(this.latest);
    this.shown = shift(this.shown);
    this.player = shift(this.player);
  }

  remove(): void {
    this.latest = undefined;
    this.cover.clear();
    this.show();
  }

  private show(sought = false): void {
    this.settling?.cancel();
    this.settling = undefined;
    const track = this.shown && trackOf(this.shown);
    this.shown = this.latest && steadyPosition(this.shown, this.latest, sought);
    this.present(track !== (this.shown && trackOf(this.shown)));
  }

  /** Two tracks in a row can look the same to clients, and the sleep timer must still hear of the second. */
  private present(isNewTrack = false): void {
    const { shown, player: before } = this;
    let player: Player | undefined;
    if (shown && !this.deps.isHidden(shown)) {
      const { trackId, cover, mirror, exactPosition, settleMs, unfinished, pausesBetweenTracks, ...fields } = shown;
      this.id ??= this.deps.claimId(shown.app);
      const all = Object.entries({ id: this.id, ...fields, artwork: fields.artwork ?? this.cover.artwork });
      player = Object.fromEntries(all.filter(([, value]) => value !== undefined)) as Player;
    }
    const changed = before && player ? createMergePatch(before, player) !== undefined : before !== player;
    if (changed) this.player = player;
    if (changed || isNewTrack) this.deps.onChange(before);
  }
}

/** Reading back brings the same step again and again, which must not prolong the wait. */
function isAnotherStep(previous: PlayerReading, next: PlayerReading): boolean {
  const outline = (reading: PlayerReading): string =>
    [trackOf(reading), reading.playbackState, reading.duration, reading.actions].join();
  return outline(previous) !== outline(next);
}
