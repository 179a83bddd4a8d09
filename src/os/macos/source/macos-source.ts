/**
 * The players and the system volume of a Mac. docs/macos.md explains the technique.
 *
 * The supervisor keeps a route to Now Playing open. Its lines go to the player table, which reports to the core.
 * Commands go back by the same route to the elected player, and by script to Music and Spotify.
 */
import { every } from '../../../core/clock.js';
import type {
  MixerControl,
  PlayerCommand,
  PlayerControl,
  Source,
  SourceDeps,
  SourceSink,
  SourceStatus,
} from '../../../core/source.js';
import { messageOf, NowplaydError } from '../../../protocol/errors.js';
import type { SystemOutput } from '../../../protocol/state.js';
import { type Channel, real, type Word } from '../bridge/channel.js';
import { type Line, type Result, refusalOf } from '../bridge/lines.js';
import { MEDIA_KEYS_PLAYER, pressMediaKey } from './media-keys.js';
import { TAKEN_STATUSES } from './media-remote.js';
import { planCommand } from './plan-command.js';
import { type Listed, PlayerTable } from './player-table.js';
import type { Route } from './routes.js';
import { ScriptedApps } from './scripted-apps.js';
import { Supervisor } from './supervisor.js';

const MEDIA_KEYS = 'mediakeys';
const SETTINGS_POLL_MS = 9000;
const SETTINGS_ACTIONS: readonly string[] = ['setvolume', 'setshuffle', 'setrepeat'];

function checkDelivery(result: Result, name: string): void {
  const { error, sendError, statuses = [] } = result;
  if (error === 'timeout') {
    throw new NowplaydError(
      'player_timeout',
      `${name} did not answer, and may still obey. Check that it is not frozen.`,
    );
  }
  if (error) throw new Error(refusalOf(result));
  if (sendError) throw new Error(`macOS did not deliver it (MediaRemote error ${sendError}).`);
  if (statuses.length > 0 && !statuses.some((status) => TAKEN_STATUSES.includes(status))) {
    throw new Error(`it refused (status ${statuses.join(', ')}).`);
  }
}

export class MacosSource implements Source {
  readonly name = 'macos';
  readonly players: PlayerControl = {
    send: (key, command) => this.send(key, command),
    refresh: (key) => this.refresh(key),
  };
  readonly mixer: MixerControl = {
    set: (change) => this.setOutput(change),
    refresh: () => this.askMixer('volume'),
  };

  private readonly scripts: ScriptedApps;
  /** Players whose last command changed a setting that only a script can read back. */
  private readonly readByScript = new Set<string>();
  private running?: { supervisor: Supervisor; table: PlayerTable; stopPolling(): void };

  constructor(private readonly deps: SourceDeps) {
    this.scripts = new ScriptedApps(deps);
  }

  start(sink: SourceSink): Promise<void> {
    const table = new PlayerTable(this.deps, sink);
    const onRoute = (route: Route | undefined, status: SourceStatus): void => {
      if (route?.source === 'mediakeys') sink.player(MEDIA_KEYS, MEDIA_KEYS_PLAYER);
      else sink.removePlayer(MEDIA_KEYS);
      if (!route || route.source === 'mediakeys') table.setRoster([]);
      else table.source = route.source;
      if (route) route.link.listen((line) => receive(line, table, sink));
      else sink.system(undefined);
      sink.status(status);
    };
    const supervisor = new Supervisor({ ...this.deps, onRoute });
    const stopPolling = every(this.deps.clock, SETTINGS_POLL_MS, () => {
      for (const player of table.list()) {
        if (player.settings && player.playbackState === 'playing') void this.readSettings(player);
      }
    });
    this.running = { supervisor, table, stopPolling };
    return supervisor.start();
  }

  async stop(): Promise<void> {
    this.scripts.stop();
    this.running?.stopPolling();
    await this.running?.supervisor.stop();
  }

  private async route(): Promise<Route> {
    if (!this.running) throw new Error('The macOS source has not been started.');
    return this.running.supervisor.current();
  }

  private find(key: string): Listed | undefined {
    return this.running?.table.list().find(({ pid }) => String(pid) === key);
  }

  private async send(key: string, command: PlayerCommand): Promise<void> {
    const { channel } = (await this.route()).link;
    if (key === MEDIA_KEYS) return pressMediaKey(channel, command);
    const player = this.find(key);
    if (!player) throw new NowplaydError('no_player', 'That player has quit. /v1/players lists the others.');
    this.readByScript.delete(key);
    return this.deliver(channel, player, command);
  }

  private async deliver(channel: Channel, player: Listed, command: PlayerCommand): Promise<void> {
    const { name, pid, elected } = player;
    const plan = planCommand(command, player);
    if (!plan) {
      const background = `macOS takes commands only for the app that played last. Start playing in ${name} first.`;
      throw new NowplaydError('unsupported', elected ? `${name} does not offer ${command.action}.` : background);
    }
    if (plan.by === 'script') {
      this.running?.table.setSettings(pid, await this.scripts.tell(player, plan.words));
      if (SETTINGS_ACTIONS.includes(command.action)) this.readByScript.add(String(pid));
      return;
    }
    const result = await channel.request('send', pid, ...plan.words);
    // Another app was elected since our last reading, and the helper sent nothing.
    if (result.error === 'not-elected') return this.deliver(channel, { ...player, elected: false }, command);
    checkDelivery(result, name);
  }

  private async refresh(key: string): Promise<void> {
    const player = this.find(key);
    if (!player) return;
    const { link } = await this.route();
    await Promise.all([link.read(player.pid), this.readByScript.delete(key) && this.readSettings(player)]);
  }

  private async readSettings(player: Listed): Promise<void> {
    const settings = await this.scripts.tell(player).catch((error: unknown) => {
      this.deps.log.debug(`Could not read the settings of ${player.app}: ${messageOf(error)}`);
      return undefined;
    });
    this.running?.table.setSettings(player.pid, settings);
  }

  private async setOutput({ volume, muted }: Partial<SystemOutput>): Promise<void> {
    if (volume !== undefined) await this.askMixer('setvolume', real(volume));
    if (muted !== undefined) await this.askMixer('setmuted', Number(muted));
  }

  private async askMixer(verb: string, ...words: Word[]): Promise<void> {
    const result = await (await this.route()).link.channel.request(verb, ...words);
    if (result.error === 'unsupported') {
      throw new NowplaydError(
        'unsupported',
        "The Mac's output device does not allow that. Use the device's own controls.",
      );
    }
    if (result.error) throw new Error(refusalOf(result));
  }
}

function receive(line: Line, table: PlayerTable, sink: SourceSink): void {
  if (line.type === 'roster') table.setRoster(line.pids, line.elected);
  if (line.type === 'cover') table.setCover(line);
  if (line.type === 'player') table.setPlayer(line);
  if (line.type === 'volume')
    sink.system(line.level === undefined ? undefined : { volume: line.level, muted: line.muted });
}
