/** The packed Stream Deck plugin under the tests' host. The app's own drawing, and the way over USB, are not in it. */
import { setTimeout as delay } from 'node:timers/promises';
import { ICONS } from '../../src/client/icons.js';
import { startHost } from '../streamdeck/host.js';
import { interleave, median, quantile, report, show, spread } from './figures.js';
import { onDesktop } from './processes.js';

const ROUNDS = 50;
const TURNS = 6;
const TICKS = 80;
const TICK_MS = 5;

/** When the event first fires while `holds`, read before any promise gets its turn. */
function firstWhen(emitter, event, holds) {
  return new Promise((resolve, reject) => {
    setTimeout(reject, 10_000, new Error(`No ${event} came with what was expected.`)).unref();
    emitter.on(event, function check() {
      const at = performance.now();
      if (!holds()) return;
      emitter.off(event, check);
      resolve(at);
    });
  });
}

const showing = (control, text) =>
  control.texts().includes(text) || firstWhen(control, 'picture', () => control.texts().includes(text));

const mostInASecond = ({ pictures }) =>
  Math.max(...pictures.map(({ at }) => pictures.filter((other) => other.at >= at && other.at <= at + 1000).length));

/** The baseline has its key out of view, so that it does not share the machine with the drawing. */
async function press(server, host) {
  const key = host.key('nowplaying');
  await showing(key, 'Söng One');
  const stream = await server.connect('/v1/stream');
  const drawn = () => key.svg().includes(ICONS.play.solid);

  // Twice, so that each contender both pauses and plays.
  async function timeTwice(emitter, event, read, act) {
    const times = [];
    for (const _ of ['pause', 'play']) {
      await delay(150 + Math.random() * 100);
      const before = read();
      const changed = firstWhen(emitter, event, () => read() !== before);
      const start = performance.now();
      act();
      times.push((await changed) - start);
    }
    return times;
  }
  const playbackState = () => stream.frames.findLast(({ state }) => state).state.nowPlaying.playbackState;
  const times = await interleave(
    ROUNDS,
    {
      ours() {
        key.appear();
        return timeTwice(key, 'picture', drawn, key.down).finally(key.disappear);
      },
      plain: () =>
        timeTwice(stream.socket, 'message', playbackState, () => stream.ask({ type: 'command', action: 'toggle' })),
    },
    { warmUp: 3 },
  );
  stream.close();
  const [ours, plain] = [times.ours.flat(), times.plain.flat()];
  const [p50, p99] = [0.5, 0.99].map((share) => quantile(ours, share) - quantile(plain, share));
  const baseline = `a plain subscriber's toggle and state: ${spread(plain)}`;
  const result = `${[p50, p99].map((ms) => `${ms < 0 ? '' : '+'}${show(ms)}`).join(' / ')} ms`;
  report('Stream Deck key press until its new picture', spread(ours), baseline, result, '≤ 10 ms more', p50 <= 10);
}

/** Turns a dial up and down by turns, and sees where and when the level that `read` takes from the state comes to rest. */
async function turn(server, dial, name, read) {
  const stream = await server.connect('/v1/stream');
  await stream.next(({ state }) => state);
  const level = () => read(stream.frames.at(-1).state);
  let changedAt = 0;
  stream.socket.on('message', () => {
    changedAt = performance.now();
  });
  const lags = [];
  let lost = 0;
  for (let round = 0; round < TURNS; round++) {
    const [from, direction] = [level(), round % 2 === 0 ? 1 : -1];
    for (let tick = 0; tick < TICKS; tick++) {
      await delay(TICK_MS);
      dial.turn(direction);
    }
    const stoppedAt = performance.now();
    await delay(700);
    lost += Math.round(Math.abs(from + direction * TICKS - level()));
    lags.push(changedAt - stoppedAt);
  }
  stream.close();
  const measure = `Stream Deck dial for ${name}, a tick every ${TICK_MS} ms: the last tick until all is at rest`;
  const result = `${lost} of ${TURNS * TICKS} ticks lost`;
  report(measure, spread(lags), '', result, 'none lost, at rest in 250 ms', lost === 0 && median(lags) <= 250);
}

export function deck() {
  return onDesktop(async ({ server }) => {
    const host = await startHost({ env: { NOWPLAYD_DATA_DIR: server.dataDir } });
    try {
      await press(server, host);
      await server.command('pause');
      await Promise.all([server.command('seekto', { seekTime: 10.5 }), server.command('setvolume', { volume: 0.1 })]);
      const [volume, seek] = [host.dial('volume', { step: '1' }), host.dial('seek', { step: '1' })];
      await Promise.all([showing(volume, '10%'), showing(seek, '0:10')]);
      await turn(server, volume, 'the system volume', ({ system }) => system.volume * 100);
      await turn(server, seek, 'seeking in mpv', ({ nowPlaying }) => nowPlaying.position);
      const most = Math.max(...[volume, seek].map(mostInASecond));
      report(
        'Stream Deck pictures for one of those dials',
        `${most} in the busiest second`,
        '',
        '',
        '≤ 10',
        most <= 10,
      );
    } finally {
      await host.stop();
    }
  });
}
