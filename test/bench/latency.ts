import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { apiClient } from '../support/api.js';
import { connectToMpv } from './bare-mpv.mjs';
import { compareTimes, interleave, median, quantile, report, show, spread } from './figures.js';
import { call, onDesktop, startBaseline } from './processes.js';

/** playerctl's times are spread evenly over 100 ms, so fewer tries give it an unsteady median. */
const ROUNDS = 500;
const SIGNALS = 200;
const WARM_UP = 30;

/** When the event fires, read before any promise gets its turn. */
const arrival = (emitter, event) => new Promise((resolve) => emitter.once(event, () => resolve(performance.now())));

/** mpv signals on a timer of 100 ms, so the pause varies to meet it at every phase. */
const rest = () => delay(120 + Math.random() * 100);

async function timeUntil(emitter, event, act) {
  await rest();
  const start = performance.now();
  const [end] = await Promise.all([arrival(emitter, event), act()]);
  return end - start;
}

export function toggle() {
  return onDesktop(async ({ bus, server }) => {
    const mpv = connectToMpv(bus.address);
    const bare = await startBaseline(bus, 'bare-fastify.mjs');
    const ours = await server.connect('/v1/stream');
    const theirs = await apiClient(bare.url).connect('/stream');
    const follower = spawn('playerctl', ['--follow', 'status'], { env: bus.env });
    await once(follower.stdout, 'data');

    const times = await interleave(
      ROUNDS,
      {
        ours: () => timeUntil(ours.socket, 'message', () => call(server, 'POST', '/v1/commands/toggle')),
        bare: () => timeUntil(theirs.socket, 'message', () => call(bare, 'POST', '/toggle')),
        playerctl: () => timeUntil(follower.stdout.resume(), 'data', mpv.toggle),
        async raw() {
          await rest();
          const start = performance.now();
          await mpv.toggleAndRead();
          return performance.now() - start;
        },
      },
      { warmUp: WARM_UP },
    ).finally(() => follower.kill());
    mpv.bus.connection.end();

    const measure = 'HTTP toggle until a subscriber has the state';
    compareTimes(measure, times.ours, 'raw D-Bus call and read-back', times.raw, 3);
    compareTimes(measure, times.ours, 'bare Fastify making those calls', times.bare, 1.2);
    compareTimes(measure, times.ours, '`playerctl --follow`', times.playerctl, 1 / 7);
  });
}

export function signal() {
  return onDesktop(async ({ bus, server }) => {
    const mpv = connectToMpv(bus.address);
    const stream = await server.connect('/v1/stream');
    await mpv.bus.addMatch("type='signal',member='PropertiesChanged'");
    let signalledAt = 0;
    mpv.bus.connection.on('message', ({ member, body }) => {
      if (member === 'PropertiesChanged' && body[1].PlaybackStatus) signalledAt = performance.now();
    });

    const lags = [];
    for (let round = 0; round < (WARM_UP + SIGNALS) * 2; round++) {
      const [framedAt] = await Promise.all([arrival(stream.socket, 'message'), mpv.toggle()]);
      await rest();
      const paused = stream.frames.at(-1).state.nowPlaying.playbackState === 'paused';
      if (paused && round >= WARM_UP * 2) lags.push(framedAt - signalledAt);
    }
    mpv.bus.connection.end();
    const measure = "The player's pause signal until a subscriber has it";
    const result = `+${show(median(lags))} / +${show(quantile(lags, 0.99))} ms`;
    report(measure, `${spread(lags)} later`, 'a bare D-Bus client', result, '≤ 2 ms more', median(lags) <= 2);
  });
}
