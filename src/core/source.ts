/**
 * The one interface between the core and the places where players live.
 *
 * A source reports what it reads, as often as it likes, and delivers commands. The core does the rest for all of them:
 * it drops impossible values, ignores readings that change nothing, holds back what is unfinished, loads covers,
 * orders commands, chooses what to send, times them out and confirms them by reading back.
 */
import type { Logger } from 'pino';
import type { MediaSessionAction, PlayerAction } from '../protocol/actions.js';
import type { Player, RepeatMode, SourceReport, SystemOutput } from '../protocol/state.js';
import type { Clock } from './clock.js';

/**
 * Where a cover comes from: a `file:`, `data:` or http(s) URL, or bytes with an id that changes when they do.
 * `mediaFile` is the `file:` URL of a local track. The picture in or beside it is used if `url` gives none.
 */
export type CoverRef = { url: string; mediaFile?: string } | { mediaFile: string } | { id: string; bytes: Uint8Array };

/**
 * A player as its source sees it now. `updatedAt` defaults to the present. In `actions`, list what the player itself
 * does; the core adds what it can build from those (`toggle`, relative seeks, `cyclerepeat`, volume steps, mute).
 */
export interface PlayerReading extends Omit<Player, 'id'> {
  /** Tells two tracks with the same title, artist, album and URL apart. */
  trackId?: string;
  /** A cover for the core to load. A source that has stored its own gives `artwork` instead. */
  cover?: CoverRef;
  /** The player stands for one on another device, and ranks below local ones. */
  mirror?: boolean;
  /** The position is stated, not sampled, so the smallest jump is a real change. */
  exactPosition?: boolean;
  /** For a player that may change track in several steps: how long to wait for the next after one that looks unfinished. */
  settleMs?: number;
  /** The source knows this reading for only a step on the way to another, however whole it looks. */
  unfinished?: boolean;
  /** Its track changes pass through paused. With `perhaps`, its first pauses wait a moment to find out. */
  pausesBetweenTracks?: true | 'perhaps';
  /** It is known to announce each start and stop, so a toggle needs no look first. */
  signalsState?: boolean;
  /** It says that it does not play, but its position is moving, or has not yet been seen to stand still. */
  motion?: 'moving' | 'unsure';
}

type CaptureAction = 'togglemicrophone' | 'togglecamera' | 'togglescreenshare';
type ActionWithDetails = 'seekto' | 'seekforward' | 'seekbackward' | 'enterpictureinpicture' | CaptureAction;

/** A command with every value resolved. Only a published session is sent a toggle that it does not list. */
export type PlayerCommand =
  | { action: Exclude<MediaSessionAction, ActionWithDetails> | 'toggle' }
  | { action: 'seekto'; seekTime: number; fastSeek?: boolean }
  /** `seekTime` is where the seek should land, given whenever the position is known. */
  | { action: 'seekforward' | 'seekbackward'; seekOffset: number; seekTime?: number }
  | { action: CaptureAction; isActivating?: boolean }
  | { action: 'enterpictureinpicture'; enterPictureInPictureReason?: string }
  | { action: 'setrate'; playbackRate: number }
  | { action: 'setshuffle'; shuffle: boolean }
  | { action: 'setrepeat'; repeat: RepeatMode }
  | { action: 'setvolume'; volume: number };

export type SourceStatus = Omit<SourceReport, 'name'>;

/** Where a source puts what it learns. `key` is the source's own name for a player. */
export interface SourceSink {
  status(status: SourceStatus): void;
  /** Adds or updates a player. Returns it as clients now see it, if they do. */
  player(key: string, reading: PlayerReading): Player | undefined;
  removePlayer(key: string): void;
  /** The system output, or undefined when the mixer has gone. */
  system(output: SystemOutput | undefined): void;
}

export interface PlayerControl {
  /**
   * Resolves once the command is delivered. A NowplaydError reaches the client as it is; others as `player_failed`.
   * Any error but `player_timeout` counts as an outright refusal, after which an equivalent may be sent.
   */
  send(key: string, command: PlayerCommand): Promise<void>;
  /**
   * Reads the player now, and resolves after the reading has gone to the sink.
   * @param before The action that the reading is to decide on, for a source that reads some things only on demand.
   */
  refresh(key: string, before?: PlayerAction): Promise<void>;
}

/** One of these at a time. `output` is the id of one of the reported `outputs`. */
export type OutputChange = Partial<Pick<SystemOutput, 'volume' | 'muted' | 'output'>>;

export interface MixerControl {
  set(change: OutputChange): Promise<void>;
  /** Reads the output now, and resolves after the reading has gone to the sink. */
  refresh(): Promise<void>;
}

export interface Source {
  readonly name: string;
  readonly players?: PlayerControl;
  readonly mixer?: MixerControl;
  /** Resolves after the first attempt, whether the source is up or down. One that is down keeps trying. */
  start(sink: SourceSink): Promise<void>;
  stop(): Promise<void>;
}

/** What every OS source is made from. */
export interface SourceDeps {
  log: Logger;
  clock: Clock;
  /** The environment in which to find the bus, the sound server and helper programs. */
  env: NodeJS.ProcessEnv;
  /** Also report the players that nowplayd itself exports to the OS. Only the self-test wants those. */
  readOwnExport?: boolean;
}
