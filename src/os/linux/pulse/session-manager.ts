/**
 * In PipeWire, another program chooses the default output: its session manager. When that dies, clients hear only that
 * some client has left, and go on being told its last choice.
 */
import { Unavailable } from '../unavailable.js';
import type { Values } from './packets.js';

const NAMES = /^(WirePlumber|pipewire-media-session)/;

export function noSessionManager(): Unavailable {
  return new Unavailable(
    'The sound server has no default output, as when PipeWire runs without WirePlumber.',
    'Start it with `systemctl --user restart wireplumber`.',
  );
}

/** The numbers of those among the server's clients that are a session manager. */
export function readSessionManagers(list: Values): number[] {
  const found: number[] = [];
  while (!list.isAtEnd) {
    const index = list.number();
    if (NAMES.test(list.text() ?? '')) found.push(index);
    // Its module, driver and properties.
    list.skip(3);
  }
  return found;
}
