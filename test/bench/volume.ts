import { setTimeout as delay } from 'node:timers/promises';
import { startBus } from '../support/bus.js';
import { pactl, startPipeWire, startPulse } from '../support/pulse.js';
import { startServer } from '../support/server.js';
import { compareTimes, interleave, median, report, spread, timed } from './figures.js';
import { call } from './processes.js';

const DIAL = { steps: 40, apartMs: 10, step: 0.01, from: 0.1, to: 0.5, withinMs: 520 };

/** Runs `measure` on each kind of sound server, with a subscriber that times the arrival of a volume. */
async function onEachSoundServer(measure) {
  for (const [name, start] of Object.entries({ PulseAudio: startPulse, PipeWire: startPipeWire })) {
    const bus = await startBus();
    try {
      await start(bus);
      const server = await startServer({ env: bus.env });
      const { socket, next } = await server.connect('/v1/stream');
      await next(({ state }) => state?.system);
      const arrivalOf = (volume) =>
        new Promise((resolve) => {
          const onMessage = (data) => {
            const arrivedAt = performance.now();
            if (JSON.parse(data).state?.system?.volume !== volume) return;
            socket.off('message', onMessage);
            resolve(arrivedAt);
          };
          socket.on('message', onMessage);
        });
      const send = (command) => call(server, 'POST', `/v1/commands/${command}`);
      await measure({ name, bus, send, arrivalOf }).finally(() => server.stop());
    } finally {
      await bus.stop();
    }
  }
}

export function volume() {
  return onEachSoundServer(async ({ name, bus, send, arrivalOf }) => {
    let percent = 0;
    /** Another level, after a rest that lets every process fall asleep. */
    const nextPercent = () => delay(60).then(() => (percent = (percent % 90) + 1));
    const times = await interleave(
      150,
      {
        async ours() {
          const level = (await nextPercent()) / 100;
          const start = performance.now();
          const [end] = await Promise.all([arrivalOf(level), send(`setvolume?volume=${level}`)]);
          return end - start;
        },
        async pactl() {
          await nextPercent();
          return timed(() => pactl(bus, 'set-sink-volume', '@DEFAULT_SINK@', `${percent}%`));
        },
      },
      { warmUp: 20 },
    );
    const measure = `System volume until a subscriber has it, ${name}`;
    compareTimes(measure, times.ours, 'one `pactl set-sink-volume`', times.pactl, 0.5);
  });
}

export function dial() {
  return onEachSoundServer(async ({ name, bus, send, arrivalOf }) => {
    const times = [];
    let lost = 0;
    for (let round = 0; round < 20; round++) {
      await send(`setvolume?volume=${DIAL.from}`);
      await delay(200);
      const start = performance.now();
      const steps = Array.from({ length: DIAL.steps }, (_, at) =>
        delay((at + 1) * DIAL.apartMs).then(() => send(`volumeup?step=${DIAL.step}`)),
      );
      // With a step lost, the last volume never comes.
      await Promise.all([...steps, Promise.race([arrivalOf(DIAL.to), delay(3000)])]);
      times.push(performance.now() - start);
      const percent = Number(/(\d+)%/.exec(await pactl(bus, 'get-sink-volume', '@DEFAULT_SINK@'))[1]);
      lost += Math.abs(Math.round((DIAL.to - percent / 100) / DIAL.step));
    }
    const measure = `A dial, ${DIAL.steps} \`volumeup\` in ${DIAL.steps * DIAL.apartMs} ms, until it ends, ${name}`;
    const holds = median(times) <= DIAL.withinMs && lost === 0;
    report(measure, spread(times), '', `${lost} steps lost`, `≤ ${DIAL.withinMs} ms, none lost`, holds);
  });
}
