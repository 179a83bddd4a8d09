/** Makes one steady account of a player from snapshots that blink, lag and contradict each other. */
import type { PlayerReading } from '../../../core/source.js';
import { isSameItem, type Snapshot } from './snapshot.js';

export interface Moment {
  /** Epoch milliseconds, in which MediaRemote stamps positions. */
  now: number;
  monotonic: number;
}

export interface PlayerMemory {
  snapshot: Snapshot;
  item: Snapshot['item'];
  /** On the monotonic clock, as is every time here, so that a position survives a jump of the wall clock. */
  titleSince: number;
  /** The last snapshot under another title, parts of which may linger into this item. */
  former?: Snapshot;
  anchor?: { position: number; at: number };
  /** The speed at which it plays when it does. */
  rate: number;
  /** It names a new track first and the track's artist later. */
  staggers: boolean;
}

const SETTLE_MS = 150;
/** TIDAL has been measured at 533 ms between a title and its artist. */
const STAGGERED_SETTLE_MS = 700;
const STAGGER_WITHIN_MS = 1000;
const KNOWN_TO_STAGGER = new Set(['com.tidal.desktop']);

/** Music drops fields for a moment when it seeks. */
function withKeptFields(before: Snapshot['item'], item: Snapshot['item']): Snapshot['item'] {
  return { ...before, ...Object.fromEntries(Object.entries(item).filter(([, value]) => value !== undefined)) };
}

function positionAt({ anchor, snapshot, rate }: PlayerMemory, monotonic: number): number | undefined {
  if (!anchor || snapshot.playbackState !== 'playing') return anchor?.position;
  return Math.max(anchor.position + ((monotonic - anchor.at) / 1000) * rate, 0);
}

function nextAnchor(before: PlayerMemory | undefined, snapshot: Snapshot, time: Moment): PlayerMemory['anchor'] {
  const { elapsed, timestamp = time.now } = snapshot;
  if (elapsed === undefined) return undefined;
  if (before?.anchor && snapshot.timestamp === before.snapshot.timestamp) {
    // Firefox pauses and resumes without a new stamp, so where it got to has to be worked out here.
    const position = elapsed === before.snapshot.elapsed ? positionAt(before, time.monotonic) : elapsed;
    return { position: position ?? elapsed, at: time.monotonic };
  }
  return { position: elapsed, at: time.monotonic - Math.max(time.now - timestamp, 0) };
}

export function remember(before: PlayerMemory | undefined, snapshot: Snapshot, time: Moment): PlayerMemory {
  const common = { snapshot, rate: snapshot.rate ?? (snapshot.playbackState === 'playing' ? 1 : (before?.rate ?? 1)) };
  if (before && isSameItem(before.item, snapshot.item)) {
    const item = withKeptFields(before.item, snapshot.item);
    return { ...before, ...common, item, anchor: nextAnchor(before, snapshot, time) };
  }
  const next = {
    ...common,
    item: snapshot.item,
    // A new title under the old stamp is half a change, and its position is still to come.
    anchor: nextAnchor(snapshot.timestamp === undefined ? undefined : before, snapshot, time),
  };
  if (before && before.item.title === snapshot.item.title) {
    const artistCameLate =
      before.item.artist !== snapshot.item.artist && time.monotonic - before.titleSince < STAGGER_WITHIN_MS;
    return { ...before, ...next, staggers: before.staggers || artistCameLate };
  }
  return {
    ...next,
    titleSince: time.monotonic,
    former: before?.item.title === undefined ? before?.former : before.snapshot,
    staggers: before?.staggers || KNOWN_TO_STAGGER.has(snapshot.app),
  };
}

/** Whether a new title is known to stand beside something of the last track's. The core learns the rest by itself. */
function isHalfChanged({ snapshot, former }: PlayerMemory): boolean {
  if (!former) return false;
  const { app, live, timestamp, elapsed, item } = snapshot;
  const hasOldStamp = !live && timestamp !== undefined && timestamp === former.timestamp && elapsed === former.elapsed;
  return hasOldStamp || (KNOWN_TO_STAGGER.has(app) && item.artist === former.item.artist);
}

export function readingOf(memory: PlayerMemory, time: Moment): Omit<PlayerReading, 'source' | 'actions'> {
  const { app, name, playbackState, live, shuffle, repeat, isEmpty } = memory.snapshot;
  const settleMs = memory.staggers ? STAGGERED_SETTLE_MS : SETTLE_MS;
  if (isEmpty) return { app, name, playbackState: 'stopped', settleMs };
  return {
    ...memory.item,
    app,
    name,
    playbackState,
    live,
    shuffle,
    repeat,
    settleMs,
    // A long mix may keep its stamp and an album its artist, so this doubt has to end by itself.
    unfinished: (time.monotonic - memory.titleSince < settleMs && isHalfChanged(memory)) || undefined,
    position: positionAt(memory, time.monotonic),
    updatedAt: time.now,
    playbackRate: memory.rate,
  };
}
