/** The gate that every reading passes: whatever a source let through, clients get no empty text, NaN or nonsense. */
import { PLAYER_ACTIONS, type PlayerAction } from '../protocol/actions.js';
import { LIMITS } from '../protocol/limits.js';
import type { PlayerReading } from './source.js';

function text(value: string | undefined): string | undefined {
  const trimmed = value?.trim();
  if (!trimmed || trimmed.length <= LIMITS.textLength) return trimmed || undefined;
  return trimmed.slice(0, LIMITS.textLength).replace(/[\ud800-\udbff]$/, '');
}

function between(value: number | undefined, min: number, max: number): number | undefined {
  return value !== undefined && value >= min && value <= max ? Math.round(value * 1000) / 1000 : undefined;
}

function offeredActions(reading: PlayerReading, live: boolean, volume: number | undefined): PlayerAction[] {
  const offered = new Set(reading.actions);
  const derive = (base: PlayerAction, ...derived: PlayerAction[]): void => {
    if (offered.has(base)) for (const action of derived) offered.add(action);
  };
  if (live) offered.delete('seekto');
  derive(reading.playbackState === 'playing' ? 'pause' : 'play', 'toggle');
  if (reading.position !== undefined) derive('seekto', 'seekforward', 'seekbackward');
  derive('setshuffle', 'toggleshuffle');
  derive('setrepeat', 'cyclerepeat');
  if (volume !== undefined) derive('setvolume', 'volumeup', 'volumedown', 'setmuted', 'togglemute');
  return PLAYER_ACTIONS.filter((action) => offered.has(action));
}

export function cleanReading(reading: PlayerReading, now: number): PlayerReading {
  const live = reading.live === true || (reading.duration ?? 0) > LIMITS.trackSeconds;
  const duration = live ? undefined : between(reading.duration, 0.001, LIMITS.trackSeconds);
  // Decoders report a slightly negative time as a track starts.
  const sampled = between(reading.position, -5, LIMITS.trackSeconds);
  const position = sampled === undefined ? undefined : Math.max(Math.min(sampled, duration ?? sampled), 0);
  const volume = between(reading.volume === undefined ? undefined : Math.min(reading.volume, 1), 0, 1);
  const app = text(reading.app) ?? 'player';
  return {
    ...reading,
    app,
    name: text(reading.name) ?? app,
    title: text(reading.title),
    artist: text(reading.artist),
    album: text(reading.album),
    albumArtist: text(reading.albumArtist),
    genre: text(reading.genre),
    url: text(reading.url),
    notice: text(reading.notice),
    trackNumber: Number.isInteger(reading.trackNumber) ? between(reading.trackNumber, 1, 1e6) : undefined,
    artwork: reading.artwork?.length ? reading.artwork : undefined,
    chapterInfo: reading.chapterInfo?.length ? reading.chapterInfo.slice(0, LIMITS.chapters) : undefined,
    position,
    updatedAt: position === undefined ? undefined : (between(reading.updatedAt, 1, now) ?? now),
    // Browsers report a rate of 0 while paused, which says nothing of the speed at which they play.
    playbackRate: between(reading.playbackRate, -1000, 1000) || undefined,
    duration,
    live: live || undefined,
    volume,
    actions: offeredActions({ ...reading, position }, live, volume),
  };
}

type Described = Pick<PlayerReading, 'title' | 'artist' | 'album' | 'url'>;

export function hasMetadata({ title, artist, album, url }: Described): boolean {
  return (title ?? artist ?? album ?? url) !== undefined;
}

/** Names the track. A player's own track id is not enough: browsers keep one for all that a tab plays. */
export function trackOf({ trackId, title, artist, album, url }: PlayerReading): string {
  return JSON.stringify([trackId, title, artist, album, url]);
}
