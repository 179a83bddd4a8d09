/** Turns what Windows says of one session into a reading. Some of that is only right in the light of what came before. */
import type { CoverRef, PlayerReading } from '../../../core/source.js';
import { anchoredAt } from '../../../protocol/position.js';
import type { RepeatMode } from '../../../protocol/state.js';
import { TICKS_PER_SECOND } from '../constants.js';
import type { Session, Tags } from '../lines.js';
import { nameApp } from './app-names.js';

/** By MediaPlaybackAutoRepeatMode. */
export const REPEAT_MODES: readonly RepeatMode[] = ['off', 'one', 'all'];

const CLOSED = 0;
const CHANGING = 2;
const STATES: Record<number, PlayerReading['playbackState']> = { 4: 'playing', 5: 'paused' };
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;
/** An app hands over its tags, its timeline and its status in separate calls. */
const SETTLE_MS = 300;

type Anchor = Pick<PlayerReading, 'position' | 'updatedAt'>;
type Timeline = NonNullable<Session['timeline']>;

/** Apple Music leaves the album empty, and writes "Artist — Album" as the artist or as the album's artist. */
function splitAppleMusic(tags: Tags): Tags {
  const [artist = '', ...album] = (tags.artist || tags.albumArtist).split(' — ');
  return tags.album || album.length === 0 ? tags : { ...tags, artist, album: album.join(' — '), albumArtist: '' };
}

function anchorOf({ start, position, updated }: Timeline, now: number): Anchor {
  const at = Math.round((updated / TICKS_PER_SECOND) * 1000 - MS_FROM_1601_TO_1970);
  return { position: (position - start) / TICKS_PER_SECOND, updatedAt: at > 0 && at <= now ? at : now };
}

export class SessionMemory {
  session?: Session;
  picture?: { id: string; bytes: Uint8Array };

  private reading?: PlayerReading;
  /** The track that the last trusted cover was shown for. */
  private coverOwner?: { id: string; title?: string; album?: string };

  /** Undefined for a session that is closed. */
  take(session: Session, now: number): PlayerReading | undefined {
    const { status, controls, repeat, rate, shuffle } = session;
    const { app, name } = nameApp(session.appId);
    const { genres, ...tags }: Partial<Tags> =
      (app === 'apple-music' && session.tags ? splitAppleMusic(session.tags) : session.tags) ?? {};
    // An app that gives no timeline has one of zeros.
    const { start = 0, end = 0, position = 0 } = session.timeline ?? {};
    const timeline = end > start || position > start ? session.timeline : undefined;
    const motion = {
      playbackState: (status === CHANGING ? this.reading?.playbackState : STATES[status]) ?? 'stopped',
      playbackRate: rate || undefined,
    };
    const isBlind = !timeline && !controls.includes('seekto') && Boolean(tags.title);
    this.reading = {
      ...{ app, name, source: 'windows', ...tags, genre: genres?.join(', '), ...motion },
      ...(timeline && this.anchor(timeline, motion, now)),
      duration: end > start ? (end - start) / TICKS_PER_SECOND : undefined,
      repeat: repeat === undefined ? undefined : REPEAT_MODES[repeat],
      shuffle,
      actions: controls,
      notice: isBlind ? `${name} does not tell Windows its position, so seek in the app itself.` : undefined,
      cover: this.trustedCover(session.coverId, tags),
      settleMs: SETTLE_MS,
      unfinished: status === CHANGING,
    };
    this.session = session;
    return status === CLOSED ? undefined : this.reading;
  }

  /** Apps update their timeline now and then, and not always when they pause, resume or change their rate. */
  private anchor(
    timeline: Timeline,
    motion: Pick<PlayerReading, 'playbackState' | 'playbackRate'>,
    now: number,
  ): Anchor {
    const { reading: last, session } = this;
    const isOld = (['start', 'position', 'updated'] as const).every(
      (key) => session?.timeline?.[key] === timeline[key],
    );
    if (!isOld || last?.position === undefined) return anchorOf(timeline, now);
    const isSteady = last.playbackState === motion.playbackState && last.playbackRate === motion.playbackRate;
    const { position, updatedAt } = isSteady ? last : anchoredAt(last, now);
    return { position, updatedAt };
  }

  /** Chrome keeps the last cover for a track that has none, and other apps until the new one has loaded. */
  private trustedCover(id: string | undefined, { title, album }: Partial<Tags>): CoverRef | undefined {
    const { picture, coverOwner: owner } = this;
    if (!picture || picture.id !== id) return undefined;
    if (owner?.id === id && owner.title !== title && owner.album !== album) return undefined;
    // A reading between two tracks has no tags, and no claim to the cover.
    if (title) this.coverOwner = { id, title, album };
    return picture;
  }
}
