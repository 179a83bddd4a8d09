/** What one `player` line says, with every value checked. It knows nothing of the lines before it. */

import type { Player, RepeatMode } from '../../../protocol/state.js';
import type { Line } from '../bridge/lines.js';
import { EXPORT_SERVICE } from '../own-export.js';
import {
  COMMAND,
  COMMAND_INFO_PREFIX,
  INFO_PREFIX,
  REPEAT,
  type RemoteAction,
  SHUFFLE,
  STATE,
} from './media-remote.js';

export interface Snapshot extends Pick<Player, 'app' | 'name' | 'playbackState' | 'live' | 'shuffle' | 'repeat'> {
  item: Pick<Player, 'title' | 'artist' | 'album' | 'genre' | 'trackNumber' | 'duration'> & { trackId?: string };
  /** Seconds into the item at `timestamp`, which is in epoch milliseconds. */
  elapsed?: number;
  timestamp?: number;
  rate?: number;
  /** What MediaRemote would deliver to it, were it the elected player. */
  offers: RemoteAction[];
  /** The app is registered, but has nothing to show. */
  isEmpty: boolean;
  isOwnExport: boolean;
}

const TRANSPORT: RemoteAction[] = ['play', 'pause', 'toggle', 'nexttrack', 'previoustrack'];

function textOf(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  return (
    value
      .replace(/\p{Surrogate}/gu, '\ufffd')
      .replaceAll('\0', '')
      .trim() || undefined
  );
}

function numberOf(value: unknown): number | undefined {
  return typeof value === 'number' && Math.abs(value) < 1e13 ? value : undefined;
}

function identify({ pid, bundleId, parentBundleId, name }: Line<'player'>): Pick<Player, 'app' | 'name'> {
  // Safari plays through WebKit's own process, which is called "Safari Graphics and Media".
  const parent = textOf(parentBundleId);
  const id = parent ?? textOf(bundleId);
  const shown = parent ? textOf(name)?.replace(/ (Graphics and Media|Web Content)$/, '') : textOf(name);
  return { app: id ?? shown ?? `process-${pid}`, name: shown ?? (id?.split('.').at(-1) || `Process ${pid}`) };
}

function offersOf({ commands }: Line<'player'>, hasDuration: boolean): RemoteAction[] {
  // No list does not mean no commands: some versions of macOS never give one.
  if (!commands?.length) return hasDuration ? [...TRANSPORT, 'seekto'] : TRANSPORT;
  const actions = Object.keys(COMMAND) as RemoteAction[];
  return actions.filter((action) => commands.some(({ id, enabled }) => enabled && id === COMMAND[action]));
}

/** Some players keep a mode only beside the command that sets it. */
function modeOf({ info, commands }: Line<'player'>, name: string, command: number): number | undefined {
  const options = commands?.find(({ id }) => id === command)?.options;
  return numberOf(info?.[INFO_PREFIX + name]) || numberOf(options?.[COMMAND_INFO_PREFIX + name]) || undefined;
}

export function snapshotOf(line: Line<'player'>): Snapshot {
  const field = (name: string): unknown => line.info?.[INFO_PREFIX + name];
  const uniqueId = field('UniqueIdentifier');
  const item: Snapshot['item'] = {
    title: textOf(field('Title')),
    artist: textOf(field('Artist')),
    album: textOf(field('Album')),
    genre: textOf(field('Genre')),
    trackNumber: numberOf(field('TrackNumber')) || undefined,
    duration: numberOf(field('Duration')) || undefined,
    // Not the content item's id: that is a UUID which an app can renew in the middle of a track.
    trackId: typeof uniqueId === 'number' ? String(uniqueId) : textOf(uniqueId),
  };
  const live = field('Duration') === 'Infinity' || field('IsAlwaysLive') === true || field('IsAlwaysLive') === 1;
  const timestamp = numberOf(field('Timestamp'));
  const shuffle = modeOf(line, 'ShuffleMode', COMMAND.setshuffle);
  const repeat = modeOf(line, 'RepeatMode', COMMAND.setrepeat);
  // The state decides, never the rate: Firefox keeps a rate of 1 while paused, and others drop it while playing.
  const playing = line.state === STATE.playing;
  return {
    ...identify(line),
    playbackState: playing ? 'playing' : line.state === STATE.stopped ? 'stopped' : 'paused',
    item,
    elapsed: numberOf(field('ElapsedTime')),
    timestamp: timestamp === undefined ? undefined : timestamp * 1000,
    rate: numberOf(field('PlaybackRate')) || undefined,
    live: live || undefined,
    shuffle: shuffle === undefined ? undefined : shuffle !== SHUFFLE.off,
    repeat: (Object.keys(REPEAT) as RepeatMode[]).find((mode) => REPEAT[mode] === repeat),
    offers: offersOf(line, item.duration !== undefined),
    isEmpty: !playing && !live && (item.title ?? item.artist ?? item.album ?? item.duration) === undefined,
    isOwnExport: field('ServiceIdentifier') === EXPORT_SERVICE,
  };
}
