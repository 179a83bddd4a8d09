import { isDeepStrictEqual } from 'node:util';
import type { PlayerCommand, PlayerReading } from '../../../core/source.js';
import { NowplaydError, quote } from '../../../protocol/errors.js';
import {
  type BusConnection,
  type BusDeps,
  BusError,
  type Call,
  type Message,
  PROPERTIES,
  TIMED_OUT,
} from '../bus/bus-connection.js';
import { MPRIS_PATH, MPRIS_PLAYER, MPRIS_ROOT } from '../bus/mpris.js';
import { isBrowserLogo } from './browser-logo.js';
import { appOf } from './bus-names.js';
import { callFor } from './command-call.js';
import { PlayerModel, PROPERTY_NAMES } from './player-model.js';
import { Throttle } from './throttle.js';
import { asDictionary, asSeconds, asText, type Dictionary } from './values.js';

/** Lengths, positions and abilities fall into place after a change without a signal. These are the waits between looks. */
const FOLLOW_UPS_MS = [250, 1000, 1250];
/** A player may signal its status this long before its properties agree. */
const EARLY_SIGNAL_MS = 200;
/** The bus remembers every unanswered call, up to a limit, so a player that stays silent is polled this much less. */
const POLLS_PER_TRY_WHEN_HUNG = 12;

export interface RemotePlayerDeps extends Pick<BusDeps, 'clock' | 'log'> {
  bus: BusConnection;
  /** Its unique name on the bus. */
  owner: string;
  /** Its well-known name, without `org.mpris.MediaPlayer2.`. */
  name: string;
  /** It has only just appeared, so it may still be putting its first track together. */
  isNewcomer: boolean;
  onChange(): void;
}

function timedOut(error: unknown): boolean {
  return error instanceof BusError && error.errorName === TIMED_OUT;
}

/** One player on the bus: keeps its model current from signals and reads, and sends it commands. */
export class RemotePlayer {
  readonly owner: string;
  readonly name: string;
  readonly model: PlayerModel;
  pid: number | undefined;
  /** Its latest command was a stop, so if it now has nothing to play, that is no gap between two tracks. */
  toldToStop = false;

  private readonly announce: Throttle;
  private readonly readBack: Throttle;
  private cancelFollowUp: (() => void) | undefined;
  private warmingUp: boolean;
  private trustSignalUntil = 0;
  private readSinceCommand = false;
  private cover = { url: '', isLogo: false };
  private silentPolls = 0;
  private hasAnswered = false;
  private gone = false;

  constructor(private readonly deps: RemotePlayerDeps) {
    this.owner = deps.owner;
    this.name = deps.name;
    this.warmingUp = deps.isNewcomer;
    this.model = new PlayerModel(appOf(deps.name));
    this.announce = new Throttle(deps.clock, 5, () => this.changed());
    this.readBack = new Throttle(deps.clock, 2, () => void this.look());
  }

  /** Whether enough is known of it to show it. */
  get introduced(): boolean {
    return this.hasAnswered && !this.warmingUp;
  }

  /** The first look. A player may hold its name before it serves its object, and need never signal what it has. */
  async meet(): Promise<void> {
    // Without a process id it only cannot be matched with its doubles.
    const pid = await this.deps.bus.askDaemon('GetConnectionUnixProcessID', 's', this.owner).catch(() => undefined);
    this.pid = typeof pid === 'number' ? pid : undefined;
    this.followUp();
    await this.look();
  }

  reading(): PlayerReading {
    const reading = this.model.reading(this.now());
    const url = reading.cover && 'url' in reading.cover ? reading.cover.url : '';
    if (url !== this.cover.url) this.cover = { url, isLogo: isBrowserLogo(url) };
    return this.cover.isLogo ? { ...reading, cover: undefined } : reading;
  }

  /** Reads the player for nobody in particular. If that fails, what is known stands until the next look. */
  async look(): Promise<void> {
    try {
      await Promise.all([this.model.identity ?? this.readIdentity(), this.readProperties()]);
    } catch (error) {
      this.deps.log.debug({ err: error, player: this.name }, 'Could not read a player');
    }
  }

  poll(): void {
    const silent = this.silentPolls++;
    if (silent < POLLS_PER_TRY_WHEN_HUNG || silent % POLLS_PER_TRY_WHEN_HUNG === 0) void this.look();
  }

  async refresh(): Promise<void> {
    this.trustSignalUntil = 0;
    // The command did not show at once. mpDris2 can take two seconds to notice its own, and then sends no signal.
    if (this.readSinceCommand) this.followUp();
    this.readSinceCommand = true;
    await this.readProperties().catch((error: unknown) => this.fail(error, 'say how it is'));
  }

  async send(command: PlayerCommand): Promise<void> {
    const call = callFor(command, this.model, this.now());
    this.readSinceCommand = false;
    this.toldToStop = command.action === 'stop';
    if ('seekTime' in command) this.model.playhead.expect(command.seekTime);
    await this.call(call).catch((error: unknown) => this.fail(error, `take ${command.action}`));
  }

  hear({ interface: from, member, body = [] }: Message): void {
    if (from === MPRIS_PLAYER && member === 'Seeked') {
      this.model.playhead.hint(asSeconds(body[0]), this.now());
      this.readBack.request();
      this.followUp();
    } else if (from === PROPERTIES && body[0] === MPRIS_PLAYER) {
      this.hearProperties(asDictionary(body[1]), Array.isArray(body[2]) && body[2].length > 0);
    } else if (from === PROPERTIES && body[0] === MPRIS_ROOT) {
      this.model.identity = asText(asDictionary(body[1]).Identity) ?? this.model.identity;
      this.announce.request();
    }
  }

  close(): void {
    this.gone = true;
    this.announce.cancel();
    this.readBack.cancel();
    this.cancelFollowUp?.();
  }

  private hearProperties(given: Dictionary, someInvalidated: boolean): void {
    const { model } = this;
    const news = PROPERTY_NAMES.filter((key) => key in given && !isDeepStrictEqual(given[key], model.properties[key]));
    if (news.length > 0) {
      const hasNewStatus = news.includes('PlaybackStatus');
      const isNewTrack = model.update(Object.fromEntries(news.map((key) => [key, given[key]])), false, this.now());
      this.announce.request();
      if (hasNewStatus) this.trustSignalUntil = this.deps.clock.monotonic() + EARLY_SIGNAL_MS;
      if (hasNewStatus || isNewTrack) this.followUp();
    }
    // No signal carries the position, and VLC's leave out what it can do.
    if (news.length > 0 || someInvalidated) this.readBack.request();
  }

  private async readIdentity(): Promise<void> {
    const take = ([identity]: unknown[]): void => {
      this.model.identity = asText(identity);
      this.changed();
    };
    // A player without one goes by its app.
    await this.get(MPRIS_ROOT, 'Identity', take).catch(() => undefined);
  }

  private async readProperties(): Promise<void> {
    const getAll = { interface: PROPERTIES, member: 'GetAll', signature: 's', body: [MPRIS_PLAYER] };
    try {
      await this.call(getAll, ([all]) => this.take(asDictionary(all)));
    } catch (error) {
      if (timedOut(error) || this.gone) throw error;
      // In some bindings one property that fails takes GetAll down with it.
      const found: Dictionary = {};
      const get = async (key: string): Promise<void> => {
        [found[key]] = await this.get(MPRIS_PLAYER, key);
      };
      await Promise.allSettled(PROPERTY_NAMES.map(get));
      if (Object.keys(found).length === 0) throw error;
      this.take(found);
    }
  }

  private take(all: Dictionary): void {
    // GDBus answers with nothing, not with an error, for an object that is still being set up or taken down.
    if (Object.keys(all).length === 0) return;
    if (this.deps.clock.monotonic() < this.trustSignalUntil) all.PlaybackStatus = this.model.properties.PlaybackStatus;
    if (this.model.update(all, true, this.now())) this.followUp();
    this.silentPolls = 0;
    this.hasAnswered = true;
    this.changed();
  }

  private followUp(step = 0): void {
    // Starting over would keep a newcomer that never goes quiet from being shown.
    if (this.warmingUp && this.cancelFollowUp) return;
    this.cancelFollowUp?.();
    const wait = FOLLOW_UPS_MS[step];
    if (wait === undefined || this.gone) return;
    this.cancelFollowUp = this.deps.clock.after(wait, () => {
      this.warmingUp = false;
      this.followUp(step + 1);
      void this.look();
    });
  }

  private changed(): void {
    if (this.introduced && !this.gone) this.deps.onChange();
  }

  private get(from: string, property: string, take?: (body: unknown[]) => void): Promise<unknown[]> {
    return this.call({ interface: PROPERTIES, member: 'Get', signature: 'ss', body: [from, property] }, take);
  }

  private call(call: Call, take?: (body: unknown[]) => void): Promise<unknown[]> {
    return this.deps.bus.call({ ...call, destination: this.owner, path: MPRIS_PATH }, take);
  }

  private fail(error: unknown, task: string): never {
    if (!(error instanceof BusError)) throw error;
    const who = quote(this.model.identity ?? this.model.app);
    if (timedOut(error)) {
      const message = `${who} did not ${task} in time. It may yet act, so look before you try again.`;
      throw new NowplaydError('player_timeout', message, { cause: error });
    }
    const why = this.gone ? 'it has quit' : quote(error.message);
    throw new NowplaydError('player_failed', `${who} did not ${task}: ${why}. Check the player.`, { cause: error });
  }

  private now(): number {
    return this.deps.clock.monotonic() / 1000;
  }
}
