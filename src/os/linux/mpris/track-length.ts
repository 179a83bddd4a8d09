import type { PlayerReading } from '../../../core/source.js';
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

/**
 * Tells a track's duration from a live stream. MPRIS has no word for live: VLC and mpd give no length, while mpv and
 * Firefox give what they have buffered. Chromium's endless length is for the core to recognise.
 */
export class TrackLength {
  private url: string | undefined;
  private duration: number | undefined;
  private last: { length: number; at: number } | undefined;
  private growth = { seconds: 0, steps: 0 };
  private growing = false;
  private atEndSince: number | undefined;

  /** `now` is in seconds on the monotonic clock. */
  observe({ tags: { url }, length }: Track, isNewTrack: boolean, now: number): void {
    if (isNewTrack || !length || !this.duration || Math.abs(length - this.duration) >= ESTIMATE_SECONDS) {
      this.duration = length;
    }
    if (isNewTrack) this.atEndSince = undefined;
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
    const atEnd = position !== undefined && this.duration !== undefined && position >= Math.floor(this.duration);
    this.atEndSince = atEnd ? (this.atEndSince ?? now) : undefined;
    this.growing ||= now - (this.atEndSince ?? now) >= OVERRUN_SECONDS;
  }

  describe(position: number | undefined): Pick<PlayerReading, 'duration' | 'live'> {
    // Every track lacks a length while it loads, but then it has not moved yet either.
    const endless = this.duration === undefined && (position ?? 0) > 0.5;
    const live = (endless || this.growing) && STREAM_URL.test(this.url ?? '');
    return live ? { live } : { duration: this.duration };
  }
}
