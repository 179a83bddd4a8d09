import { afterAll } from 'vitest';
import { behaviourSuite } from './behaviour-suite.js';
import { startBus } from './bus.js';
import { DESKTOP_PLAYERS } from './desktop-players.js';
import { TRACKS } from './media.js';
import { startPulse } from './pulse.js';
import { startServer } from './server.js';

/** The behaviour suite on one of the DESKTOP_PLAYERS. Call this inside a `describe`. */
export function desktopSuite({ id, tracks = TRACKS, ...abilities }) {
  let [bus, server] = [];
  afterAll(async () => {
    await server?.stop();
    await bus?.stop();
  });

  async function start() {
    bus = await startBus();
    await startPulse(bus);
    server = await startServer({ env: bus.env });
    return { server, witness: (await DESKTOP_PLAYERS[id](bus)).witness };
  }

  behaviourSuite({ start, id, tracks, ...abilities });
}
