/** The fields of a published session, and the copy of them from which it can be published again. */
import type { MediaSessionAction } from '../protocol/actions.js';
import { NowplaydError } from '../protocol/errors.js';
import { positionAt } from '../protocol/position.js';

/** A picture, as W3C MediaImage. `src` is an http(s), `data:` or `blob:` URL; in a page it may be relative. */
export interface ImageInit {
  src: string;
  sizes?: string;
  type?: string;
}

export interface ChapterInit {
  title?: string;
  /** Seconds into the track. */
  startTime: number;
  artwork?: readonly ImageInit[];
}

export interface TimelineUpdate {
  /** Seconds into the track. It advances by itself while playing, so send it only after a jump. */
  position?: number | null;
  /** Seconds. `Infinity` marks a live stream. */
  duration?: number | null;
  /** Default: 1. While paused, 0 changes nothing. */
  playbackSpeed?: number | null;
}

/** What a publisher plays. A field that is left out keeps its value, and `null` clears it. */
export interface MediaState extends TimelineUpdate {
  title?: string | null;
  /** Several are joined with `, `. */
  artist?: string | readonly string[] | null;
  album?: string | null;
  /** The cover: base64 text, a `data:` URL or a list of pictures. An empty text clears it. */
  artwork?: string | readonly ImageInit[] | null;
  /** The cover's address, from which the server downloads it. */
  artworkUrl?: string | null;
  chapterInfo?: readonly ChapterInit[] | null;
  isPlaying?: boolean;
  /** Default: false. */
  canPrev?: boolean | null;
  /** Default: false. */
  canNext?: boolean | null;
  /** Default: true. */
  canSeek?: boolean | null;
}

export interface SessionFields extends MediaState {
  name?: string | null;
  live?: boolean | null;
  actions?: MediaSessionAction[] | null;
}

/** Every field that was set, with the time in milliseconds at which its `position` held. */
export interface Snapshot {
  fields: SessionFields;
  time: number;
}

/** It names every field, so that nothing is inherited from an earlier run whose session has not expired yet. */
export const BLANK: Snapshot = {
  time: 0,
  fields: {
    name: null,
    title: null,
    artist: null,
    album: null,
    artwork: null,
    chapterInfo: null,
    live: null,
    duration: null,
    playbackSpeed: null,
    position: null,
    isPlaying: false,
    canPrev: null,
    canNext: null,
    canSeek: null,
    actions: null,
  },
};

/** The update as JSON can carry it, which would otherwise turn `NaN` and `Infinity` into a silent `null`. */
export function toWireFields(update: SessionFields): SessionFields {
  const fields: SessionFields = Object.fromEntries(Object.entries(update).filter(([, value]) => value !== undefined));
  for (const name of ['position', 'playbackSpeed'] as const) {
    const value = fields[name];
    if (typeof value === 'number' && !Number.isFinite(value)) {
      throw new NowplaydError('invalid_request', `Bad field "${name}": give a finite number, not ${value}.`);
    }
  }
  // A media element's duration is NaN until it has loaded.
  if (Number.isNaN(fields.duration)) fields.duration = null;
  if (fields.duration === Number.POSITIVE_INFINITY) Object.assign(fields, { duration: null, live: true });
  else if (fields.duration !== undefined) fields.live = null;
  for (const name of ['artwork', 'artworkUrl'] as const) if (fields[name]?.length === 0) fields[name] = null;
  return fields;
}

/** The fields as they stand at `time`. */
export function fieldsAt({ fields, time: updatedAt }: Snapshot, time: number): SessionFields {
  const timeline = {
    playbackState: fields.isPlaying ? 'playing' : 'paused',
    position: fields.position ?? undefined,
    duration: fields.duration || undefined,
    playbackRate: fields.playbackSpeed ?? undefined,
    updatedAt,
  };
  const position = positionAt(timeline, time);
  // Rounding may carry a position just past the end.
  return { ...fields, position: position === undefined ? null : Math.min(position, timeline.duration ?? position) };
}

/**
 * Merges as the server does: a pause or a new speed takes effect from wherever the position has got to, a first
 * duration starts the position at 0, and a speed of 0 while paused is none.
 */
export function merge(snapshot: Snapshot, update: SessionFields, time: number): Snapshot {
  const { artwork, artworkUrl, ...rest } = fieldsAt(snapshot, time);
  const replacesCover = 'artwork' in update || 'artworkUrl' in update;
  const cover = replacesCover ? {} : artworkUrl === undefined ? { artwork } : { artworkUrl };
  const start = update.duration && rest.position === null ? { position: 0 } : {};
  const fields = { ...rest, ...cover, ...start, ...update };
  if (fields.playbackSpeed === 0 && !fields.isPlaying) fields.playbackSpeed = rest.playbackSpeed;
  return { fields, time };
}
