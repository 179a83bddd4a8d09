import { hasMetadata } from '../../../core/reading.js';
import type { PlayerCommand, PlayerReading } from '../../../core/source.js';
import { LOOP_STATUS, meaningOf, PLAYBACK_STATUS } from '../bus/mpris.js';
import { abilitiesOf } from './abilities.js';
import { Playhead } from './playhead.js';
import { QuietMotion } from './quiet-motion.js';
import { type Quirks, quirksOf } from './quirks.js';
import { parseTrack, type Track } from './track.js';
import { TrackIdentity } from './track-identity.js';
import { TrackLength } from './track-length.js';
import { asBoolean, asNumber, asSeconds, type Dictionary } from './values.js';

/** The properties of the Player interface that a reading is made from. */
export const PROPERTY_NAMES = [
  ...['PlaybackStatus', 'Metadata', 'Position', 'Rate', 'MinimumRate', 'MaximumRate', 'Volume', 'Shuffle'],
  ...['LoopStatus', 'CanControl', 'CanPlay', 'CanPause', 'CanSeek', 'CanGoNext', 'CanGoPrevious'],
];

/** How long a track change can go quiet between two of its steps. */
const SETTLE_MS = 250;
/** For how long a new track may go by the length and position of the one before, while it loads. */
const CARRY_OVER_SECONDS = 3;
/** Players amplify to 2 or so. More than this is on some other scale, or means "unknown". */
const LOUDEST = 4;

const OBJECT_PATH = /^(?:\/\w+)+$/;

/** What one player's properties mean, given what it has said before. Times are seconds on the monotonic clock. */
export class PlayerModel {
  readonly playhead = new Playhead();
  identity: string | undefined;
  properties: Dictionary = {};
  track: Track = { tags: {} };
  quirks: Quirks;
  /** It has been heard to signal its status. */
  signalsStatus = false;

  private readonly length = new TrackLength();
  private readonly tracks = new TrackIdentity();
  private readonly quiet = new QuietMotion();
  private trackBeganAt = Number.NEGATIVE_INFINITY;
  private formerLength: number | undefined;
  private hasHadTrack = false;
  private hasSaidPlaying = false;
  private toldToBeQuiet = false;
  private lostTrackId = false;
  /** A signal has named a track or its length, and no signal carries the position. */
  private awaitsPosition = false;
  private rate: number | undefined;
  private volume: number | undefined;
  private seenUnshuffled = false;

  constructor(readonly app: string) {
    this.quirks = quirksOf(app);
  }

  get playbackState(): PlayerReading['playbackState'] {
    const { tags, length, isNone } = this.track;
    // An idle mpv says Playing if it is told to, and Audacious says so before it has loaded anything.
    const isEmpty = (isNone || this.hasHadTrack) && !hasMetadata(tags) && !length && this.properties.Position === 0;
    return (!isEmpty && meaningOf(PLAYBACK_STATUS, this.properties.PlaybackStatus)) || 'stopped';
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

  /** A player that does not say gets the benefit of the doubt: the read-back tells whether it obeyed. */
  can(property: string): boolean {
    return asBoolean(this.properties[property]) ?? true;
  }

  /** Takes in some properties, or with `whole` all that the player has. Says whether another track has begun. */
  update(given: Dictionary, whole: boolean, now: number): boolean {
    const stateBefore = this.properties.PlaybackStatus === undefined ? undefined : this.playbackState;
    const { serial } = this.tracks;
    this.properties = whole ? given : { ...this.properties, ...given };
    if (whole || 'Metadata' in given) this.takeTrack(parseTrack(given.Metadata), now);
    const playing = this.playbackState === 'playing';
    if (playing) this.formerLength = undefined;
    this.hasSaidPlaying ||= playing;
    if (stateBefore === 'playing' && !playing) this.quiet.halt(now, { obeyed: this.toldToBeQuiet });
    if (stateBefore !== 'stopped' && this.playbackState === 'stopped') this.playhead.expect(undefined, now);
    if (stateBefore === 'stopped' && this.playbackState === 'paused') this.quiet.doubt(now);
    // Browsers give a rate of 0 while paused.
    this.rate = asNumber(this.properties.Rate) || this.rate;
    const volume = asNumber(this.properties.Volume) ?? -1;
    if (volume >= 0 && volume <= LOUDEST) this.volume = volume;
    this.seenUnshuffled ||= asBoolean(this.properties.Shuffle) === false;

    this.playhead.setMotion(playing, this.rate ?? 1, now);
    if (whole || 'Position' in given) this.takePosition(asSeconds(given.Position), now);
    return this.tracks.serial !== serial;
  }

  /** The player says that it has seeked. */
  hearSeek(position: number | undefined, now: number): void {
    if (position !== undefined && this.length.holds(position)) this.playhead.hint(position, now);
    this.quiet.jump(now);
  }

  /** A command is about to be sent. */
  expect(command: PlayerCommand, now: number): void {
    const { action } = command;
    this.toldToBeQuiet = action === 'pause' || action === 'toggle' || action === 'stop';
    if ((action === 'play' || action === 'toggle') && !this.hasSaidPlaying) this.quiet.doubt(now);
    if (!('seekTime' in command)) return;
    this.playhead.expect(command.seekTime, now);
    this.quiet.jump(now);
  }

  /** Until the track ends, while it plays. Negative once it should have. */
  secondsLeft(now: number): number | undefined {
    const position = this.playhead.positionAt(now);
    const { duration } = this.length.describe(position);
    if (this.playbackState !== 'playing' || position === undefined || duration === undefined) return undefined;
    return (duration - position) / Math.abs(this.rate ?? 1);
  }

  reading(now: number): PlayerReading {
    const { properties, track, playbackState } = this;
    const { fakesVolume, fakesShuffle, countsWhilePaused, mirror, pausesBetweenTracks = 'perhaps' } = this.quirks;
    const carriesOver = this.carriesOver(now);
    const position = carriesOver ? 0 : this.playhead.positionAt(now);
    const reading: PlayerReading = {
      mirror,
      pausesBetweenTracks,
      settleMs: carriesOver ? 1500 : SETTLE_MS,
      unfinished: carriesOver || this.awaitsPosition || this.length.isInDoubt(now) || this.playhead.isInTransit(now),
      motion:
        playbackState === 'playing' || countsWhilePaused || !hasMetadata(track.tags) ? undefined : this.quiet.motion,
      signalsState: this.signalsStatus && this.hasSaidPlaying,
      ...track.tags,
      trackId: String(this.tracks.serial),
      ...(carriesOver ? {} : this.length.describe(position)),
      app: this.app,
      name: this.identity ?? this.app,
      source: 'mpris',
      playbackState,
      position,
      playbackRate: this.rate,
      volume: fakesVolume ? undefined : this.volume,
      shuffle: fakesShuffle && !this.seenUnshuffled ? undefined : asBoolean(properties.Shuffle),
      repeat: meaningOf(LOOP_STATUS, properties.LoopStatus),
      actions: [],
    };
    return Object.assign(reading, abilitiesOf(this, reading));
  }

  private takeTrack(track: Track, now: number): void {
    const before = this.track;
    const { trackId, url } = track.tags;
    this.track = track;
    if (trackId && trackId !== before.tags.trackId) this.quirks = quirksOf(this.app, trackId);
    this.lostTrackId = !trackId && (this.lostTrackId || before.tags.trackId !== undefined);
    const isNewTrack = this.tracks.observe(before, track, now);
    if (isNewTrack) {
      this.trackBeganAt = now;
      this.formerLength = before.length;
      this.playhead.restart(now, { isOtherFile: trackId !== before.tags.trackId || url !== before.tags.url });
      if (this.hasHadTrack) this.quiet.jump(now);
    }
    this.hasHadTrack ||= hasMetadata(track.tags);
    this.awaitsPosition ||=
      isNewTrack || (track.length !== before.length && now - this.trackBeganAt < CARRY_OVER_SECONDS);
    this.length.observe(track, { isNewTrack, position: this.playhead.positionAt(now) }, now);
  }

  private takePosition(position: number | undefined, now: number): void {
    const playing = this.playbackState === 'playing';
    this.awaitsPosition = false;
    if (position === undefined) {
      // One failed read costs no position, but a player that has stopped may really have none.
      if (this.playbackState === 'stopped') this.playhead.forget();
      return;
    }
    if (this.playhead.isCarriedOver(position, now)) return;
    if (!this.length.admits(position, { playing, predicted: this.playhead.positionAt(now) }, now)) return;
    this.tracks.observePosition(position, now);
    this.playhead.sample(position, this.length.stated, now);
    this.length.observePlaying(playing ? position : undefined, now);
    if (!playing) this.quiet.sample(position, this.rate ?? 1, now);
  }

  /** Firefox names the next track at once, and waits paused, with the times of the last, until that has loaded. */
  private carriesOver(now: number): boolean {
    if (!this.quirks.pausesBetweenTracks || this.playbackState !== 'paused') return false;
    const { length } = this.track;
    return length !== undefined && length === this.formerLength && now - this.trackBeganAt < CARRY_OVER_SECONDS;
  }
}
