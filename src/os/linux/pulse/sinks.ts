/** What the sound server says of its outputs, which it calls sinks, and what that means. */
import type { SystemOutput } from '../../../protocol/state.js';
import type { Values } from './packets.js';

export interface Sink {
  name: string;
  description: string | undefined;
  /** The volume of each channel. */
  channels: number[];
  muted: boolean;
  /** Its socket is known to be empty, like that of an HDMI port with no screen. */
  unplugged: boolean;
}

const FULL_VOLUME = 65536;
const PORT_UNAVAILABLE = 1;
/** PipeWire keeps volumes as cubes in floating point, so they come back a unit or two off. */
const ROUNDING = 3;

export function readDefaultSink(serverInfo: Values): string | undefined {
  // The server's name, version, user, host and sample format.
  serverInfo.skip(5);
  return serverInfo.text();
}

function readSink(list: Values): Sink {
  list.skip(1);
  const name = list.text() ?? '';
  const description = list.text();
  // Its sample format, channel map and module.
  list.skip(3);
  const channels = list.volumes();
  const muted = list.flag();
  // From its monitor to its card.
  list.skip(11);
  const emptyPorts = new Set<string | undefined>();
  for (let ports = list.number(); ports > 0; ports--) {
    const port = list.text();
    list.skip(2);
    if (list.number() === PORT_UNAVAILABLE) emptyPorts.add(port);
  }
  const unplugged = emptyPorts.has(list.text());
  // Its formats.
  list.skip(list.number());
  return { name, description, channels, muted, unplugged };
}

export function readSinks(list: Values): Sink[] {
  const sinks: Sink[] = [];
  while (!list.isAtEnd) sinks.push(readSink(list));
  return sinks;
}

/** The loudest channel is the volume, as in the desktop's own slider. It is over 1 for an amplified output. */
export function volumeOf(channels: number[]): number {
  return Math.max(0, ...channels) / FULL_VOLUME;
}

/** An unplugged sink is not offered, since neither server would make it the default. */
export function outputOf(current: Sink, sinks: Sink[]): SystemOutput {
  const outputs = sinks
    .filter((sink) => sink === current || !sink.unplugged)
    // PulseAudio prints a missing description as C does.
    .map(({ name, description }) => ({ id: name, name: description && description !== '(null)' ? description : name }));
  return { volume: volumeOf(current.channels), muted: current.muted, outputs, output: current.name };
}

/** Channels in the proportions of `balance`, the loudest of which is at `volume`. */
export function channelsAt(volume: number, balance: number[]): number[] {
  const loudest = Math.max(...balance);
  return balance.map((channel) => Math.round((loudest > 0 ? channel / loudest : 1) * volume * FULL_VOLUME));
}

/**
 * The balance after a reading. Silence has none and a whisper only a coarse one, so the known balance stands for as
 * long as it explains the channels.
 */
export function balanceAfter(known: number[] | undefined, channels: number[]): number[] {
  if (known?.length !== channels.length) return channels;
  const expected = channelsAt(volumeOf(channels), known);
  return expected.every((channel, at) => Math.abs(channel - (channels[at] ?? 0)) <= ROUNDING) ? known : channels;
}
