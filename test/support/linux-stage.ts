import { afterAll, beforeAll, beforeEach, expect, onTestFinished } from 'vitest';
import { startBus } from './bus.js';
import { observe } from './observer.js';
import { startScriptedPlayer } from './scripted-player.js';
import { startServer } from './server.js';

/** A private bus, the real server on it and an observer of that. `options` are those of `startBus`. */
export async function startStage(options) {
  const bus = await startBus(options);
  const server = await startServer({ env: bus.env });
  const observer = await observe(server);
  return {
    bus,
    server,
    observer,
    /** A scripted player that quits when the test ends. */
    async scripted(name, script) {
      const player = await startScriptedPlayer(bus, name, script);
      onTestFinished(() => player.quit());
      return player;
    },
    /** The same, once the server lists it. */
    async shown(name, properties, methods) {
      const player = await this.scripted(name, { properties, methods });
      await expect.poll(observer.ids).toContain(name.split('.')[0].toLowerCase());
      return player;
    },
    async stop() {
      observer.close();
      await server.stop();
      await bus.stop();
    },
  };
}

/** One stage for all the tests of a `describe`, each of which starts with no player. `receive` gets it before the first. */
export function shareStage(receive, options) {
  let stage = null;
  beforeAll(async () => {
    stage = await startStage(options);
    receive(stage);
  });
  beforeEach(() => expect.poll(stage.observer.ids).toEqual([]));
  afterAll(() => stage?.stop());
}
