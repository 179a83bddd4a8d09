import { setTimeout as delay } from 'node:timers/promises';
import { openCard } from '../integrations/kodi/media-card.js';
import { interleave, median, quantile, report, show, spread } from './figures.js';
import { call, onDesktop } from './processes.js';

const ROUNDS = 50;

/** When a frame that `matches` arrives. */
function arrival(socket, matches) {
  return new Promise((resolve) => {
    const check = (data) => {
      const now = performance.now();
      if (!matches(JSON.parse(`${data}`))) return;
      socket.off('message', check);
      resolve(now);
    };
    socket.on('message', check);
  });
}

/** Both listen to every change, so each pair of times is of the same one. */
export function kodi() {
  return onDesktop(async ({ server }) => {
    const plain = await server.connect('/v1/stream');
    const card = await openCard(server, server.token);

    async function timeChange(action, method) {
      // Past the repeat of the last notification.
      await delay(300 + Math.random() * 100);
      const start = performance.now();
      const [theirs, ours] = await Promise.all([
        arrival(plain.socket, ({ type }) => type === 'state'),
        arrival(card.socket, (frame) => frame.method === method),
        call(server, 'POST', `/v1/commands/${action}`),
      ]);
      return { ours: ours - start, theirs: theirs - start };
    }

    const changes = {
      'A toggle': () => timeChange('toggle', 'Player.OnAVChange'),
      'A mute': () => timeChange('togglemute', 'Application.OnVolumeChanged'),
    };
    for (const [change, pairs] of Object.entries(await interleave(ROUNDS, changes, { warmUp: 5 }))) {
      const [ours, theirs] = ['ours', 'theirs'].map((side) => spread(pairs.map((pair) => pair[side])));
      const lags = pairs.map((pair) => pair.ours - pair.theirs);
      const result = `${show(median(lags))} / ${show(quantile(lags, 0.99))} ms more`;
      const measure = `${change} until Kodi's notification`;
      report(measure, ours, `a plain subscriber: ${theirs}`, result, '≤ 10 ms more', median(lags) <= 10);
    }
  });
}
