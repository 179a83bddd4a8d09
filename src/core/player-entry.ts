import type { PlayerAction } from '../protocol/actions.js';
import { differs } from '../protocol/merge-patch.js';
import { type Player, playerSchema } from '../protocol/state.js';
import type { Clock } from './clock.js';
import { type CoverLoader, CoverSlot } from './cover-slot.js';
import { keepReading } from './delivery.js';
import { type CleanReading, cleanReading, textCleaner, trackOf } from './reading.js';
import { Settling } from './settling.js';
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

/** Steps prolong a hold only for this long, so that a player that never goes quiet is shown all the same. */
const LONGEST_STEPPING_MS = 1500;
/** A command's side effects, such as the pause in a seek, can come after the effect that confirms it. */
const AFTERMATH_MS = 150;

/** One player of one source: takes its readings as they come, and decides what clients see of them, and when. */
export class PlayerEntry {
  /** What clients see. Undefined while the player is hidden, and once it has gone. */
  player?: Player;
  /** The reading behind `player`. */
  shown?: CleanReading;
  /** Given when the player is first shown, and kept for its life. */
  id?: string;

  private latest?: CleanReading;
  private asked?: { action: PlayerCommand['action']; doneAt?: number };
  private hold?: { since: number; stopReading(): void; cancel?(): void };
  private readonly textsOf = textCleaner();
  private readonly settling = new Settling();
  private readonly cover: CoverSlot;

  constructor(readonly deps: EntryDeps) {
    this.cover = new CoverSlot({ ...deps, onChange: () => this.hold || this.present() });
  }

  get isSettling(): boolean {
    return this.hold !== undefined;
  }

  async send(command: PlayerCommand): Promise<void> {
    await this.deps.control?.send(this.deps.key, command);
  }

  async refresh(before?: PlayerAction): Promise<void> {
    await this.deps.control?.refresh(this.deps.key, before);
  }

  /** Readings are judged as the effect of `action` until the returned function is called, and for a moment more. */
  expect(action: PlayerCommand['action']): () => void {
    const asked: PlayerEntry['asked'] = { action };
    this.asked = asked;
    return () => {
      asked.doneAt = this.deps.clock.monotonic();
    };
  }

  update(raw: PlayerReading): void {
    this.consider(cleanReading(raw, this.deps.clock.now(), this.textsOf));
  }

  /** It may have become hidden, or ceased to be. */
  reconsider(): void {
    if (this.latest) this.show();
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

  private get isCommanded(): boolean {
    return this.asked !== undefined && this.asked.doneAt === undefined;
  }

  private consider(reading: CleanReading): void {
    const { clock } = this.deps;
    const now = clock.monotonic();
    const previous = this.latest;
    this.latest = reading;
    const asked = now - (this.asked?.doneAt ?? now) < AFTERMATH_MS ? this.asked?.action : undefined;
    const wait = this.shown ? this.settling.waitFor(this.shown, reading, asked, now) : 0;
    if (wait === 0) {
      this.show(this.isCommanded && asked?.startsWith('seek') && hasJumped(previous, reading));
      return;
    }
    // At once, though the reading is held back: browsers delete the file when the next cover comes.
    if (reading.cover) this.wantCover(reading);
    const isStep =
      !this.hold || !previous || (isAnotherStep(previous, reading) && now - this.hold.since < LONGEST_STEPPING_MS);
    if (!isStep) return;
    // A command reads back by itself.
    const read = async (): Promise<void> => (this.isCommanded ? undefined : this.refresh());
    this.hold ??= { since: now, stopReading: keepReading(clock, read, { atOnce: false }) };
    this.hold.cancel?.();
    this.hold.cancel = clock.after(wait, () => {
      this.settling.ranOut();
      this.show();
    });
  }

  private wantCover(reading: CleanReading): void {
    this.cover.want(this.deps.isHidden(reading) ? undefined : reading.cover, trackOf(reading));
  }

  private show(sought = false): void {
    const { hold, latest } = this;
    hold?.cancel?.();
    hold?.stopReading();
    this.hold = undefined;
    if (latest) this.wantCover(latest);
    const track = this.shown && trackOf(this.shown);
    this.shown = latest && steadyPosition(this.shown, latest, sought);
    this.present(track !== (this.shown && trackOf(this.shown)));
  }

  /** Two tracks in a row can look the same to clients, and the sleep timer must still hear of the second. */
  private present(isNewTrack = false): void {
    const { shown, player: before } = this;
    let player: Player | undefined;
    if (shown && !this.deps.isHidden(shown)) {
      this.id ??= this.deps.claimId(shown.app);
      player = playerOf({ ...shown, id: this.id, artwork: shown.artwork ?? this.cover.artwork });
    }
    const changed = differs(before, player);
    if (changed) this.player = player;
    if (changed || isNewTrack) this.deps.onChange(before);
  }
}

const PLAYER_FIELDS = Object.keys(playerSchema.shape) as (keyof Player)[];

/** Without what is unknown, and what only the core needs. */
function playerOf(reading: Player): Player {
  const player: Partial<Record<keyof Player, unknown>> = {};
  for (const field of PLAYER_FIELDS) if (reading[field] !== undefined) player[field] = reading[field];
  return player as Player;
}

/** Reading back brings the same step again and again, which must not prolong the wait. */
function isAnotherStep(previous: PlayerReading, next: PlayerReading): boolean {
  const outline = (reading: PlayerReading): string =>
    [trackOf(reading), reading.playbackState, reading.duration, reading.settleMs, (reading.position ?? 1) < 1].join();
  return outline(previous) !== outline(next);
}
