import type { PlayerReading } from '../../../core/source.js';
import { LIMITS } from '../../../protocol/limits.js';
import type { Track } from './track.js';

const STREAM_URL = /^(?:https?|icyx?|mms[ht]?|rtmps?|rtsp|rtp|srt|udp):/i;
/** VLC refines its estimate of an MP3's length all the way through. Changes this small are not news. */
const ESTIMATE_SECONDS = 1;
/** For how long, and in how many steps, a length has to keep pace with the clock to be that of a buffer. */
const GROWTH = { seconds: 1.5, steps: 2 };
/** No buffer gains this much on the clock at once. */
const LEAP_SECONDS = 15;
/** A track that goes on playing for this long after its end has none. */
const OVERRUN_SECONDS = 4;
/** A position may be this far past the end with neither being wrong. */
const SLACK_SECONDS = 2;
/** No length is this much too short. Clementine has put itself 100 days into a song. */
const IMPOSSIBLE_SECONDS = 7 * 24 * 3600;
/** A whole-second position that is real has moved within this time. */
const PROOF_SECONDS = 1.2;

/**
 * Decides between a length and a position that contradict each other, and tells a track's duration from a live stream.
 * MPRIS has no word for live: VLC and mpd give no length, while mpv and
 * Firefox give what they have buffered. Chromium's endless length is for the core to recognise.
 */
export class TrackLength {
  private url: string | undefined;
  private duration: number | undefined;
  private last: { length: number; at: number } | undefined;
  private growth = { seconds: 0, steps: 0 };
  private growing = false;
  private atEndSince: number | undefined;
  /** The length of the last track, which this one may only have inherited. */
  private inherited: number | undefined;
  /** The position has gone on past the stated length. */
  private isDisproved = false;
  /** The first of the positions past the end that have been set aside. */
  private beyond: { position: number; at: number } | undefined;

  /** The length to go by, which for a live stream may be its buffer. */
  get stated(): number | undefined {
    return this.isDisproved ? undefined : this.duration;
  }

  /** `now` is in seconds on the monotonic clock. */
  observe(track: Track, { isNewTrack, position = 0 }: { isNewTrack: boolean; position?: number }, now: number): void {
    if (isNewTrack) {
      this.inherited = this.duration;
      this.atEndSince = this.beyond = undefined;
    }
    if (isNewTrack || this.isNews(track, position)) {
      this.duration = track.length;
      this.isDisproved = false;
    }
    this.observeGrowth(track, now);
  }

  holds(position: number): boolean {
    return position > -5 && position <= (this.stated ?? IMPOSSIBLE_SECONDS) + SLACK_SECONDS;
  }

  /** Whether a position can be true. One past the end is true only if it moves, and then the length is wrong. */
  admits(position: number, { playing, predicted }: { playing: boolean; predicted?: number }, now: number): boolean {
    const { beyond } = this;
    this.beyond = undefined;
    if (this.holds(position)) return true;
    if (position < 0 || position > (this.stated ?? 0) + IMPOSSIBLE_SECONDS) return false;
    const moved = position - (beyond?.position ?? position);
    const isMoving = playing && beyond !== undefined && moved > 0 && moved < 4 * (now - beyond.at) + SLACK_SECONDS;
    // With no good position to keep, the length is the likelier to be wrong.
    this.isDisproved = isMoving || predicted === undefined;
    if (!this.isDisproved && playing) this.beyond = beyond?.position === position ? beyond : { position, at: now };
    return this.isDisproved;
  }

  /** A position past the end has yet to show whether it moves. */
  isInDoubt(now: number): boolean {
    return this.beyond !== undefined && now - this.beyond.at < PROOF_SECONDS;
  }

  /** Whether a length replaces the one that this track has. A good one is kept against one that cannot be true. */
  private isNews({ length, tags: { url } }: Track, position: number): boolean {
    const { duration } = this;
    if (duration === undefined) return true;
    if (length !== undefined && Math.abs(length - duration) < ESTIMATE_SECONDS) return false;
    if (this.isDisproved || duration === this.inherited) return true;
    if (length === undefined || length + SLACK_SECONDS < position) return false;
    return length <= LIMITS.trackSeconds || !url?.startsWith('file:');
  }

  private observeGrowth({ tags: { url }, length }: Track, now: number): void {
    const last = url === this.url ? this.last : undefined;
    if (last && last.length === length) return;
    this.url = url;
    this.last = length === undefined ? undefined : { length, at: now };
    const grown = last && length ? length - last.length : Number.NEGATIVE_INFINITY;
    const elapsed = now - (last?.at ?? now);
    const keptPace = grown > 0 && Math.abs(grown - elapsed) <= 1 + elapsed / 4;
    const { seconds, steps } = this.growth;
    this.growth = keptPace ? { seconds: seconds + grown, steps: steps + 1 } : { seconds: 0, steps: 0 };
    // A station's titles change while its buffer grows on, so only a fresh start or a leap to a new length ends it.
    if (grown < -ESTIMATE_SECONDS || grown > elapsed + LEAP_SECONDS) this.growing = false;
    this.growing ||= this.growth.seconds >= GROWTH.seconds && this.growth.steps >= GROWTH.steps;
  }

  /** Firefox restates its buffer only at a pause or a seek, and otherwise plays on past it. */
  observePlaying(position: number | undefined, now: number): void {
    const atEnd = position !== undefined && this.stated !== undefined && position >= Math.floor(this.stated);
    this.atEndSince = atEnd ? (this.atEndSince ?? now) : undefined;
    this.growing ||= now - (this.atEndSince ?? now) >= OVERRUN_SECONDS;
  }

  describe(position: number | undefined): Pick<PlayerReading, 'duration' | 'live'> {
    // Every track lacks a length while it loads, but then it has not moved yet either.
    const endless = this.duration === undefined && (position ?? 0) > 0.5;
    const live = (endless || this.growing) && STREAM_URL.test(this.url ?? '');
    return live ? { live } : { duration: this.stated };
  }
}
