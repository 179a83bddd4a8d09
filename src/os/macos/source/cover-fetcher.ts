/**
 * The cover of one player. Readings come without it, since an app may take seconds to hand one over.
 *
 * It is asked for when the item or its artwork id is new, a few times if need be, and then not again. Each try goes by
 * the player's own path, and for the elected app by the global call as well if that brings nothing or is slow to.
 */
import { createHash } from 'node:crypto';
import type { Clock } from '../../../core/clock.js';
import type { Line } from '../bridge/lines.js';
import { artworkIdOf, isSameItem, itemOf, type Snapshot } from './snapshot.js';

export type CoverRoute = 'per-player' | 'global';

interface CoverBytes {
  id: string;
  bytes: Uint8Array;
}

type Subject = Pick<Snapshot, 'item' | 'artworkId' | 'playbackState' | 'isEmpty'> &
  Pick<Line<'player'>, 'route'> & { elected: boolean };

/** Music has been measured naming a track 130 ms before it has the cover, and a stream may first have to fetch one. */
const RETRY_AFTER_MS = [200, 800, 2000, 4000];
/** An item without an artwork id most likely has no cover. */
const RETRIES_WITHOUT_ID = 2;
const GLOBAL_TOO_AFTER_MS = 1000;
/** Only until the next try. An answer counts however late it comes. */
const ANSWER_WITHIN_MS = 10_000;
/** Full covers have been measured at 26 kB and more. */
const THUMBNAIL_BYTES = 20_000;

export class CoverFetcher {
  cover?: CoverBytes;

  private subject?: Subject;
  /** The last item's cover, which may linger into this one. */
  private formerId?: string;
  /** No cover has come for this item and artwork id. */
  private isWanted = false;
  private retries = 0;
  /** The routes of the running try, and whether each has answered. */
  private readonly asked = new Map<CoverRoute, boolean>();
  private readonly timers: (() => void)[] = [];

  constructor(private readonly deps: { clock: Clock; ask(route: CoverRoute): void }) {}

  /** Takes each reading of the player. */
  follow(next: Subject): void {
    const before = this.subject;
    const sameItem = before !== undefined && isSameItem(before.item, next.item);
    // The id blinks out now and then, as the other fields do.
    const artworkId = next.artworkId ?? (sameItem ? before.artworkId : undefined);
    const sameId = artworkId === before?.artworkId;
    this.subject = { ...next, artworkId };
    if (!sameItem) {
      this.formerId = this.cover?.id ?? this.formerId;
      // The tracks of an album share an id, and their cover need not blink.
      if (!artworkId || !sameId) this.cover = undefined;
    }
    if (!sameItem || !sameId) {
      this.isWanted = !next.isEmpty;
      this.rearm();
    } else if (next.elected !== before.elected || next.playbackState !== before.playbackState) {
      if (artworkId && this.timers.length === 0) this.rearm();
    }
  }

  /** Begins the tries anew, if the cover is still missing. */
  rearm(): void {
    this.retries = 0;
    this.try();
  }

  /** True if the line changed the cover. */
  receive(line: Line<'cover'>): boolean {
    const { subject, cover: before } = this;
    if (!subject) return false;
    // The global call does not say whose answer it gives.
    const isOurs = isSameItem(subject.item, itemOf(line)) && (line.route !== 'global' || subject.elected);
    if (line.data && isOurs) {
      const id = this.take(Buffer.from(line.data, 'base64'));
      // A cover that may be a leftover is shown, and worth the remaining tries.
      const { artworkId } = subject;
      this.isWanted = artworkId ? (artworkIdOf(line) ?? artworkId) !== artworkId : id === this.formerId;
    }
    if (!this.isWanted) this.halt();
    else this.goOn(line.route === 'global' ? 'global' : 'per-player');
    return this.cover?.id !== before?.id;
  }

  clear(): void {
    this.halt();
    this.subject = this.cover = undefined;
    this.isWanted = false;
  }

  private take(bytes: Buffer): string {
    const id = createHash('sha256').update(bytes).digest('base64url');
    const held = this.cover;
    // A cover may be followed by its own thumbnail.
    const isThumbnail = held && bytes.length < Math.min(THUMBNAIL_BYTES, held.bytes.length / 2);
    if (!isThumbnail || held.id === this.formerId) this.cover = { id, bytes };
    return id;
  }

  private try(): void {
    this.halt();
    if (!this.isWanted) return;
    this.after(ANSWER_WITHIN_MS, () => this.retry());
    this.after(GLOBAL_TOO_AFTER_MS, () => this.ask('global'));
    if (this.subject?.route !== 'global' || !this.ask('global')) this.ask('per-player');
  }

  private goOn(answered: CoverRoute): void {
    if (this.asked.get(answered) !== false) return;
    this.asked.set(answered, true);
    if (!this.ask('global') && [...this.asked.values()].every(Boolean)) this.retry();
  }

  private retry(): void {
    this.halt();
    const wait = RETRY_AFTER_MS.slice(0, this.subject?.artworkId ? undefined : RETRIES_WITHOUT_ID)[this.retries++];
    if (wait !== undefined) this.after(wait, () => this.try());
  }

  /** False if the route is closed to this player, or has been asked in this try. */
  private ask(route: CoverRoute): boolean {
    if (this.asked.has(route) || (route === 'global' && !this.subject?.elected)) return false;
    this.asked.set(route, false);
    this.deps.ask(route);
    return true;
  }

  private after(ms: number, task: () => void): void {
    this.timers.push(this.deps.clock.after(ms, task));
  }

  private halt(): void {
    for (const cancel of this.timers.splice(0)) cancel();
    this.asked.clear();
  }
}
