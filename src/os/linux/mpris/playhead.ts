import { ROUNDING_SECONDS, SeekWatch } from './seek-watch.js';

/** mpDris2 repeats one sample for up to two seconds. A position that stays for longer is really not moving. */
const STALE_FOR_SECONDS = 2.2;
/** Firefox says that it plays again a moment before it takes back what it counted during the pause. */
const SNAP_BACK_SECONDS = 0.5;
/** For how long a new track may still give the position of the last. */
const LINGERS_SECONDS = 1;

interface Point {
  position: number;
  /** Seconds on the monotonic clock. */
  at: number;
}

/** Where a player is in its track, from samples that may be stale, stuck at zero, or running on while it is paused. */
export class Playhead {
  private anchor: Point | undefined;
  private playing = false;
  private rate = 1;
  /** The latest sample, with the time at which that value was first seen. */
  private last: Point | undefined;
  private seekTarget: number | undefined;
  private snapsBackUntil = 0;
  private stuckAtZero = false;
  /** Where the last track was left. */
  private former: Point | undefined;
  private readonly seek = new SeekWatch();

  positionAt(now: number): number | undefined {
    return this.stuckAtZero ? undefined : this.extrapolate(now);
  }

  isInTransit(now: number): boolean {
    return this.seek.isAwaited(now);
  }

  setMotion(playing: boolean, rate: number, now: number): void {
    if (playing === this.playing && rate === this.rate) return;
    const position = this.extrapolate(now);
    const ranOn = !this.playing && this.ranOnTo(now) !== undefined;
    this.anchor = position === undefined ? undefined : { position, at: now };
    if (playing !== this.playing) {
      this.snapsBackUntil = ranOn ? now + SNAP_BACK_SECONDS : 0;
      if (!ranOn) this.last = undefined;
      this.seekTarget = undefined;
      if (playing) this.seek.noteStart(now);
    }
    this.playing = playing;
    this.rate = rate;
  }

  /** A new track has begun, at its start until a sample says otherwise. */
  restart(now: number, { isOtherFile }: { isOtherFile: boolean }): void {
    const position = this.extrapolate(now) ?? 0;
    if (isOtherFile && position > 2 * ROUNDING_SECONDS) this.former = { position, at: now };
    this.anchor &&= { position: 0, at: now };
    this.last = undefined;
    this.seek.reset();
  }

  /** Whether a sample still belongs to the last track. */
  isCarriedOver(position: number, now: number): boolean {
    const { former } = this;
    if (!former || now - former.at > LINGERS_SECONDS) return false;
    return Math.abs(position - former.position) < ROUNDING_SECONDS + LINGERS_SECONDS;
  }

  forget(): void {
    this.anchor = this.last = undefined;
  }

  /** A seek has been sent, so a sample at its target is real, however much it looks like a fault. Undefined ends that. */
  expect(target: number | undefined, now: number): void {
    this.seekTarget = target;
    if (target !== undefined) this.former = undefined;
    this.seek.expect(target, now);
  }

  /** The player says that it has seeked. Firefox says so first with the place to which it had run on. */
  hint(position: number, now: number): void {
    const ranOnTo = this.ranOnTo(now);
    if (!ranOnTo || position < ranOnTo.position || this.reallyMoved(ranOnTo, { position, at: now }, false)) {
      this.seekTarget = position;
      this.seek.announce(position, this.extrapolate(now), now);
    }
  }

  sample(position: number, length: number | undefined, now: number): void {
    const verdict = this.seek.judge(position, this.extrapolate(now), this.playing ? this.rate : 0, now);
    if (typeof verdict === 'object') this.anchor = this.last = { position: verdict.target, at: now };
    if (verdict !== 'take') return;
    const sample = { position, at: now };
    const last = this.last;
    const shortOfTarget = (this.seekTarget ?? Number.NaN) - position;
    const landed = shortOfTarget > -0.05 && shortOfTarget < ROUNDING_SECONDS;
    if (landed) this.seekTarget = undefined;
    const standsStill = last?.position === position && now - last.at >= STALE_FOR_SECONDS;
    // Spotify has reported 0 for the whole of every track.
    this.stuckAtZero = position === 0 && (this.stuckAtZero || (this.playing && standsStill));
    // Firefox stops counting at the length that it knows, both when it runs on and when it plays a live stream.
    const atEnd = length !== undefined && position >= length - ROUNDING_SECONDS;
    const isTrue = standsStill ? !atEnd : !last || this.reallyMoved(last, sample, atEnd);
    if (isTrue || landed) this.anchor = sample;
    if (landed || last?.position !== position) this.last = sample;
  }

  /** Firefox keeps counting while paused, up to the end of the track. VLC seeks while paused, and does not say so. */
  private reallyMoved(last: Point, sample: Point, atEnd: boolean): boolean {
    const moved = sample.position - last.position;
    if (moved <= 0) return moved < 0;
    if (this.playing && sample.at >= this.snapsBackUntil) return true;
    const aheadOfClock = moved - (sample.at - last.at) * this.rate;
    return aheadOfClock > 2 * ROUNDING_SECONDS || (aheadOfClock < -2 * ROUNDING_SECONDS && !atEnd);
  }

  /** The latest sample, if it was set aside for being ahead. */
  private ranOnTo(now: number): Point | undefined {
    return (this.last?.position ?? 0) > (this.extrapolate(now) ?? 0) + 0.3 ? this.last : undefined;
  }

  private extrapolate(now: number): number | undefined {
    const anchor = this.anchor;
    return anchor && anchor.position + (this.playing ? (now - anchor.at) * this.rate : 0);
  }
}
