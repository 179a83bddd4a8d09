import { unescape as percentDecode } from 'node:querystring';
import type { PlayerReading } from '../../../core/source.js';
import { asDictionary, asNumber, asSeconds, asText, asUrl } from './values.js';

type Tags = 'trackId' | 'title' | 'artist' | 'album' | 'albumArtist' | 'genre' | 'trackNumber' | 'url' | 'cover';

export interface Track {
  tags: Pick<PlayerReading, Tags>;
  /** Seconds, as the player states them. For a live stream that may be what it has buffered. */
  length?: number;
  /** The browser process for which Plasma's browser integration speaks. */
  browserPid?: number;
}

/** Spotify names its covers at an address that no longer serves them. */
const DEAD_SPOTIFY_COVERS = /^https?:\/\/open\.spotify\.com\/image\//;

/** The specification's id for no track, and mpv's. */
const NO_TRACK = /\/NoTrack$|^\/noplaylist$/;

function fileNameOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? asText(percentDecode(url.slice(url.lastIndexOf('/') + 1))) : undefined;
}

/** What a player's Metadata property means. */
export function parseTrack(metadata: unknown): Track {
  // VLC writes some keys in lower case.
  const fields = new Map(Object.entries(asDictionary(metadata)).map(([key, value]) => [key.toLowerCase(), value]));
  const text = (key: string): string | undefined => asText(fields.get(key));
  const trackId = text('mpris:trackid');
  const url = asUrl(fields.get('xesam:url'));
  const coverUrl = asUrl(fields.get('mpris:arturl'))?.replace(DEAD_SPOTIFY_COVERS, 'https://i.scdn.co/image/');
  const local = url?.startsWith('file:') ? { mediaFile: url } : undefined;
  const length = asSeconds(fields.get('mpris:length')) ?? 0;
  // On the radio, VLC's title is the station and the song has a key of its own.
  const song = text('vlc:nowplaying');
  return {
    tags: {
      trackId: trackId && NO_TRACK.test(trackId) ? undefined : trackId,
      title: song ?? text('xesam:title') ?? fileNameOf(url),
      artist: text('xesam:artist'),
      album: text('xesam:album') ?? (song && text('xesam:title')),
      albumArtist: text('xesam:albumartist'),
      genre: text('xesam:genre'),
      // Tags also give it as `3/12`.
      trackNumber: asNumber(text('xesam:tracknumber')?.split('/')[0]),
      url,
      cover: coverUrl ? { url: coverUrl, ...local } : local,
    },
    length: length > 0 ? length : undefined,
    browserPid: asNumber(fields.get('kde:pid')),
  };
}

/** Whether playback starts anew. A radio's titles change within one URL, and a tab's within one id, so all count. */
export function isAnotherTrack({ tags: before }: Track, { tags: after }: Track): boolean {
  return before.trackId !== after.trackId || before.url !== after.url || before.title !== after.title;
}
