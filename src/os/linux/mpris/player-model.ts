import { hasMetadata } from '../../../core/reading.js';
import { LONGEST_SETTLE_MS } from '../../../core/settling.js';
import type { PlayerReading } from '../../../core/source.js';
import type { PlayerAction } from '../../../protocol/actions.js';
import { LOOP_STATUS, meaningOf, PLAYBACK_STATUS } from '../bus/mpris.js';
import { Playhead } from './playhead.js';
import { type Quirks, quirksOf } from './quirks.js';
import { isAnotherTrack, parseTrack, type Track } from './track.js';
import { TrackLength } from './track-length.js';
import { asBoolean, asNumber, asSeconds, type Dictionary } from './values.js';

/** The properties of the Player interface that a reading is made from. */
export const PROPERTY_NAMES = [
  ...['PlaybackStatus', 'Metadata', 'Position', 'Rate', 'MinimumRate', 'MaximumRate', 'Volume', 'Shuffle'],
  ...['LoopStatus', 'CanControl', 'CanPlay', 'CanPause', 'CanSeek', 'CanGoNext', 'CanGoPrevious'],
];

/** The wait for the next step of a track change, when the present one can hardly be the last. */
const UNFINISHED_SETTLE_MS = 600;

/** For how long a new track may go by the length and position of the one before, while it loads. */
const CARRY_OVER_SECONDS = 3;

const OBJECT_PATH = /^(?:\/\w+)+$/;

/** What one player's properties mean, given what it has said before. Times are seconds on the monotonic clock. */
export class PlayerModel {
  readonly app: string;
  readonly playhead = new Playhead();
  identity: string | undefined;
  properties: Dictionary = {};
  track: Track = { tags: {} };

  private readonly length = new TrackLength();
  private quirks: Quirks;
  private trackBeganAt = Number.NEGATIVE_INFINITY;
  private formerLength: number | undefined;
  private lostTrackId = false;
  private rate: number | undefined;
  private seenUnshuffled = false;

  constructor(app: string) {
    this.app = app;
    this.quirks = quirksOf(app);
  }

  get playbackState(): PlayerReading['playbackState'] {
    return meaningOf(PLAYBACK_STATUS, this.properties.PlaybackStatus) ?? 'stopped';
  }

  /** The id to give SetPosition, which takes only an object path. Spotify's ids have been plain text. */
  get trackPath(): string | undefined {
    const { trackId } = this.track.tags;
    return trackId && OBJECT_PATH.test(trackId) ? trackId : undefined;
  }

  /** It has nothing to play. Chromium stays on the bus like this, with its logo for a cover, when a page is done. */
  get isVacant(): boolean {
    if (this.quirks.emptiesBetweenTracks) return !this.can('CanPlay') || this.lostTrackId;
    return this.playbackState === 'stopped' && !hasMetadata(this.track.tags) && !this.can('CanPlay');
  }

  /** The speeds at which it plays, if it has more than one. */
  get rateRange(): { min: number; max: number } | undefined {
    const [min = 1, max = 1] = [this.properties.MinimumRate, this.properties.MaximumRate].map(asNumber);
    return min < max ? { min, max } : undefined;
  }

  /** Takes in some properties, or with `whole` all that the player has. Says whether another track has begun. */
  update(given: Dictionary, whole: boolean, now: number): boolean {
    this.properties = whole ? given : { ...this.properties, ...given };
    const before = this.track;
    if (whole || 'Metadata' in given) this.track = parseTrack(given.Metadata);
    const isNewTrack = isAnotherTrack(before, this.track);
    if (isNewTrack) this.beginTrack(before, now);
    if (this.playbackState === 'playing') this.formerLength = undefined;
    this.length.observe(this.track, isNewTrack, now);
    // Browsers give a rate of 0 while paused.
    this.rate = asNumber(this.properties.Rate) || this.rate;
    this.seenUnshuffled ||= asBoolean(this.properties.Shuffle) === false;

    this.playhead.setMotion(this.playbackState === 'playing', this.rate ?? 1, now);
    if (whole || 'Position' in given) {
      const position = asSeconds(given.Position);
      this.playhead.sample(position, this.track.length, now);
      this.length.observePlaying(this.playbackState === 'playing' ? position : undefined, now);
    }
    return isNewTrack;
  }

  reading(now: number): PlayerReading {
    const { properties, track } = this;
    const { fakesVolume, fakesShuffle, mirror, pausesBetweenTracks } = this.quirks;
    const carriesOver = this.carriesOver(now);
    const position = carriesOver ? 0 : this.playhead.positionAt(now);
    const reading: PlayerReading = {
      mirror,
      pausesBetweenTracks,
      settleMs: carriesOver ? LONGEST_SETTLE_MS : this.settleMs(now),
      ...track.tags,
      ...(carriesOver ? {} : this.length.describe(position)),
      app: this.app,
      name: this.identity ?? this.app,
      source: 'mpris',
      playbackState: this.playbackState,
      position,
      playbackRate: this.rate,
      volume: fakesVolume ? undefined : asNumber(properties.Volume),
      shuffle: fakesShuffle && !this.seenUnshuffled ? undefined : asBoolean(properties.Shuffle),
      repeat: meaningOf(LOOP_STATUS, properties.LoopStatus),
      actions: [],
    };
    if (this.can('CanControl')) reading.actions = this.actions(reading);
    return reading;
  }

  private beginTrack(before: Track, now: number): void {
    const { trackId } = this.track.tags;
    if (trackId) this.quirks = quirksOf(this.app, trackId);
    this.lostTrackId = !trackId && (this.lostTrackId || before.tags.trackId !== undefined);
    this.trackBeganAt = now;
    this.formerLength = before.length;
    this.playhead.restart(now);
  }

  /** Firefox names the next track at once, and waits paused, with the times of the last, until that has loaded. */
  private carriesOver(now: number): boolean {
    if (!this.quirks.pausesBetweenTracks || this.playbackState !== 'paused') return false;
    const { length } = this.track;
    return length !== undefined && length === this.formerLength && now - this.trackBeganAt < CARRY_OVER_SECONDS;
  }

  private settleMs(now: number): number {
    const state = this.playbackState;
    const { pausesBetweenTracks = false, endsOnLength, settleMs } = this.quirks;
    const age = now - this.trackBeganAt;
    const isLoading = this.track.length === undefined || (state === 'paused' && pausesBetweenTracks);
    if (state === 'stopped' || (isLoading && age < 1.5)) return UNFINISHED_SETTLE_MS;
    return endsOnLength && age < 1 ? 0 : settleMs;
  }

  /** A player that does not say gets the benefit of the doubt: the read-back tells whether it obeyed. */
  private can(property: string): boolean {
    return asBoolean(this.properties[property]) ?? true;
  }

  /** The status plays no part, since some players say Stopped or Paused while they play. */
  private actions({ position, live, volume, shuffle, repeat }: PlayerReading): PlayerAction[] {
    const canSeek = this.can('CanSeek') && !live;
    const offers: [PlayerAction, boolean][] = [
      ['play', this.can('CanPlay')],
      ['pause', this.can('CanPause')],
      ['stop', true],
      ['nexttrack', this.can('CanGoNext')],
      ['previoustrack', this.can('CanGoPrevious')],
      ['seekto', canSeek && (this.trackPath ?? position) !== undefined],
      ['seekforward', canSeek],
      ['seekbackward', canSeek],
      ['setrate', this.rateRange !== undefined],
      ['setvolume', volume !== undefined],
      ['setshuffle', shuffle !== undefined],
      ['setrepeat', repeat !== undefined],
    ];
    return offers.filter(([, offered]) => offered).map(([action]) => action);
  }
}
