import { every } from '../../../core/clock.js';
import type { MixerControl, Source, SourceDeps, SourceSink } from '../../../core/source.js';
import { NowplaydError, quote } from '../../../protocol/errors.js';
import type { SystemOutput } from '../../../protocol/state.js';
import { Reconnector } from '../reconnector.js';
import { downBecause, Unavailable } from '../unavailable.js';
import { pactl, subscribe } from './pactl.js';
import { concernsOutput, outputOf, parseChannels, parseMuted, volumeArguments } from './pactl-output.js';
import { watchServerSockets } from './server-sockets.js';

const OUTPUT = '@DEFAULT_SINK@';
/** Each try starts a process, and a machine without a sound server tries all day. A new socket cuts the wait short. */
const LONGEST_WAIT_MS = 120_000;
/** The pace of reads while there is no proof that the subscription works, or the last read failed. */
const RECHECK_MS = 5000;

/** The system's volume, through pactl. At rest it runs one `pactl subscribe` and starts nothing else. */
export class PulseSource implements Source {
  readonly name = 'pulse';
  readonly mixer: MixerControl = { set: (change) => this.set(change), refresh: () => this.refresh() };

  private reconnector: Reconnector | undefined;
  private stopWatching: (() => void) | undefined;
  /** Set while the subscription runs, so that a read which outlives it reports nothing. */
  private sink: SourceSink | undefined;
  /** Undefined while the output cannot be read. */
  private channels: number[] | undefined;
  private reading: Promise<void> = Promise.resolve();
  private nextRead: Promise<void> | undefined;

  constructor(private readonly deps: SourceDeps) {}

  start(sink: SourceSink): Promise<void> {
    this.reconnector = new Reconnector({
      clock: this.deps.clock,
      longestWaitMs: LONGEST_WAIT_MS,
      run: (signal, ready) => this.run(sink, signal, ready),
      onDown: (error) => this.reportDown(sink, error),
    });
    this.stopWatching = watchServerSockets(this.deps.env, () => this.reconnector?.hurry());
    return this.reconnector.start();
  }

  async stop(): Promise<void> {
    this.stopWatching?.();
    await this.reconnector?.stop();
    await this.reading;
  }

  private async run(sink: SourceSink, signal: AbortSignal, ready: () => void): Promise<void> {
    const { clock, env } = this.deps;
    // One cheap question first, so that a try costs one process where there is no server.
    await pactl(env, 'info');
    // pactl does not say when it has subscribed. Its first line does, and the read after that misses nothing.
    let subscribed = false;
    const ended = subscribe(env, signal, (line) => {
      if (!subscribed || concernsOutput(line)) void this.refresh();
      subscribed = true;
    });
    const stopRechecking = every(clock, RECHECK_MS, () => {
      if (!subscribed || !this.channels) void this.refresh();
    });
    this.sink = sink;
    void this.refresh().then(ready);
    const reason = await ended;
    stopRechecking();
    this.sink = undefined;
    throw reason;
  }

  /** All who ask during a read share the next one, since the one under way may have begun before their change. */
  private refresh(): Promise<void> {
    this.nextRead ??= this.reading.then(() => {
      this.nextRead = undefined;
      this.reading = this.read();
      return this.reading;
    });
    return this.nextRead;
  }

  private async read(): Promise<void> {
    const { env } = this.deps;
    if (!this.sink) return;
    try {
      const [volume, mute] = await Promise.all([
        pactl(env, 'get-sink-volume', OUTPUT),
        pactl(env, 'get-sink-mute', OUTPUT),
      ]);
      const channels = parseChannels(volume);
      const muted = parseMuted(mute);
      if (!channels || muted === undefined) {
        const reason = `pactl gave ${quote(channels ? mute : volume)} for the default output.`;
        throw new Unavailable(reason, 'Choose an output that has a volume control.');
      }
      this.sink?.system(outputOf(channels, muted));
      if (!this.channels) this.sink?.status({ status: 'up' });
      this.channels = this.sink && channels;
    } catch (error) {
      if (this.sink) this.reportDown(this.sink, error);
    }
  }

  private reportDown(sink: SourceSink, error: unknown): void {
    this.channels = undefined;
    sink.system(undefined);
    sink.status(downBecause(error));
  }

  private async set({ volume, muted }: Partial<SystemOutput>): Promise<void> {
    const { env } = this.deps;
    try {
      if (volume !== undefined) {
        await pactl(env, 'set-sink-volume', OUTPUT, ...volumeArguments(volume, this.channels ?? []));
      }
      if (muted !== undefined) await pactl(env, 'set-sink-mute', OUTPUT, muted ? '1' : '0');
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      throw new NowplaydError('player_failed', `${error.message} ${error.fix}`, { cause: error });
    }
  }
}
