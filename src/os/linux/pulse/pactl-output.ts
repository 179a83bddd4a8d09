/** What pactl prints, in the C locale. Its JSON is of no use: the `get-` commands ignore the option. */
import type { SystemOutput } from '../../../protocol/state.js';

const FULL_VOLUME = 65536;

/** Each channel's volume, from `Volume: front-left: 26214 /  40% / -23.88 dB,   front-right: …`. */
export function parseChannels(text: string): number[] | undefined {
  const channels = [...text.matchAll(/: +(\d{1,10}) \/ +\d+%/g)].map(([, volume]) => Number(volume));
  return channels.length > 0 ? channels : undefined;
}

export function parseMuted(text: string): boolean | undefined {
  const word = /^Mute: (yes|no)\s*$/m.exec(text)?.[1];
  return word === undefined ? undefined : word === 'yes';
}

/** The loudest channel is the volume, as in the desktop's own slider. Amplification past 100% shows as 1. */
export function outputOf(channels: number[], muted: boolean): SystemOutput {
  return { volume: Math.min(Math.round((Math.max(...channels) / FULL_VOLUME) * 1000) / 1000, 1), muted };
}

/** The arguments that set a volume. One value sets every channel alike, which would undo the user's balance. */
export function volumeArguments(volume: number, channels: number[]): string[] {
  const loudest = Math.max(...channels);
  const shares = channels.every((channel) => channel === loudest) ? [1] : channels.map((channel) => channel / loudest);
  return shares.map((share) => String(Math.round(share * volume * FULL_VOLUME)));
}

/**
 * Whether a line of `pactl subscribe` may mean another volume: `server` events tell of a new default output. Every run
 * of pactl causes `client` events itself, so reading after those would never end.
 */
export function concernsOutput(line: string): boolean {
  return /^Event '\w+' on (?:sink|server)(?: |$)/.test(line);
}
