import type { MediaImage } from '../protocol/state.js';
import type { Clock } from './clock.js';
import type { CoverRef } from './source.js';

/** A stored picture. It stays available until it is released. */
export interface Cover {
  artwork: MediaImage[];
  /** Part of it is missing, perhaps only so far. */
  isDamaged?: boolean;
  release(): void;
}

/** Gives undefined for a cover that cannot be had, which is not an error. `signal` says that it is no longer wanted. */
export type CoverLoader = (ref: CoverRef, signal: AbortSignal) => Promise<Cover | undefined>;

/** Players may name a file before they have finished writing it. */
const RETRY_AFTER_MS = [400, 2000];

interface Wish {
  ref: CoverRef;
  track: string;
  withdrawal: AbortController;
}

const nameOf = (ref: CoverRef): string => ('id' in ref ? ref.id : 'url' in ref ? ref.url : ref.mediaFile);

/** The cover of one player. A load belongs to the track that asked for it, and is dropped if it arrives later. */
export class CoverSlot {
  private wish?: Wish;
  private cover?: Cover;
  private cancelRetry?: () => void;

  constructor(private readonly deps: { clock: Clock; loadCover: CoverLoader; onChange(): void }) {}

  get artwork(): MediaImage[] | undefined {
    return this.cover?.artwork;
  }

  want(ref: CoverRef | undefined, track: string): void {
    const sameName = (ref && nameOf(ref)) === (this.wish && nameOf(this.wish.ref));
    const sameTrack = (ref && track) === this.wish?.track;
    if (sameName && sameTrack) return;
    this.cancelRetry?.();
    this.wish?.withdrawal.abort();
    const wish = ref && { ref, track, withdrawal: new AbortController() };
    this.wish = wish;
    // The picture stays during a load that is likely to bring it again, so that an album's cover does not blink.
    // It is loaded anew even so, because some players write every cover to the same file.
    if (!sameName && !sameTrack) this.hold(undefined);
    if (wish) void this.load(wish, 0);
  }

  clear(): void {
    this.want(undefined, '');
  }

  private async load(wish: Wish, failures: number): Promise<void> {
    const cover = await this.deps.loadCover(wish.ref, wish.withdrawal.signal);
    if (wish !== this.wish) return cover?.release();
    const mayImprove = 'url' in wish.ref && (!cover || cover.isDamaged);
    const wait = mayImprove ? RETRY_AFTER_MS[failures] : undefined;
    if (wait) this.cancelRetry = this.deps.clock.after(wait, () => void this.load(wish, failures + 1));
    if (cover || failures === 0) this.hold(cover);
    this.deps.onChange();
  }

  private hold(cover: Cover | undefined): void {
    this.cover?.release();
    this.cover = cover;
  }
}
