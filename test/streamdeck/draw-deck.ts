// Draws docs/stream-deck.png from what the packed plugin sends. Run it with tsx after a build. It needs Debian's
// python3-pyqt6.qtsvg and, in place of Arial, fonts-liberation.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import sharp from 'sharp';
import { startBus } from '../support/bus.js';
import { pactl, startPulse } from '../support/pulse.js';
import { startServer } from '../support/server.js';
import { startHost } from './host.js';

const [KEY, GAP, EDGE] = [144, 20, 32];
const [WIDTH, HEIGHT] = [2 * EDGE + 5 * KEY + 4 * GAP, 2 * EDGE + 3 * (KEY + GAP) + 108];

const bus = await startBus();
await startPulse(bus);
await pactl(bus, 'load-module', 'module-null-sink', 'sink_name=desk', 'sink_properties=device.description=Speakers');
await pactl(bus, 'set-default-sink', 'desk');
const server = await startServer({ env: bus.env, args: ['--demo'] });
const host = await startHost({ env: { NOWPLAYD_DATA_DIR: server.dataDir } });

const ROWS = [
  [
    ['nowplaying'],
    ['nowplaying'],
    ['command', { action: 'previoustrack' }],
    ['command'],
    ['command', { action: 'nexttrack' }],
  ],
  [['nowplaying'], ['nowplaying'], ['volume', { mode: 'down' }], ['volume', { mode: 'mute' }], ['volume']],
  [
    ['nowplaying', { player: 'demo' }],
    ['player'],
    ['seek', { mode: 'back' }],
    ['command', { action: 'toggleshuffle' }],
    ['seek', { step: '30' }],
  ],
];

function place() {
  const keys = ROWS.flatMap((actions, row) =>
    actions.map(([name, settings], column) => ({
      control: host.key(name, settings, [column, row]),
      left: EDGE + column * (KEY + GAP),
      top: EDGE + row * (KEY + GAP),
    })),
  );
  const dials = ['nowplaying', 'volume', 'seek', 'player'].map((name, at) => ({
    control: host.dial(name),
    left: EDGE + at * 200,
    top: HEIGHT - EDGE - 100,
  }));
  return [...keys, ...dials];
}

function rounded(input, radius) {
  const corners = `<svg width="${KEY}" height="${KEY}"><rect width="100%" height="100%" rx="${radius}"/></svg>`;
  return sharp(input)
    .composite([{ input: Buffer.from(corners), blend: 'dest-in' }])
    .toBuffer();
}

try {
  const placed = place();
  await pactl(bus, 'set-sink-volume', 'desk', '64%');
  await server.command('play');
  await server.command('setshuffle', { shuffle: true });
  await server.command('seekto', { seekTime: 82 });
  await delay(1500);

  const files = placed.map((_, at) => join(host.home, `${at}.svg`));
  for (const [at, file] of files.entries()) writeFileSync(file, placed[at].control.svg());
  execFileSync('/usr/bin/python3', [join(import.meta.dirname, 'render-with-qt.py'), ...files], { stdio: 'inherit' });
  const parts = placed.map(async ({ left, top }, at) => {
    const png = readFileSync(`${files[at]}.png`);
    return { left, top, input: at < ROWS.flat().length ? await rounded(png, 18) : png };
  });
  const body = `<svg width="${WIDTH}" height="${HEIGHT}"><rect width="100%" height="100%" rx="32" fill="#36363b"/></svg>`;
  await sharp(Buffer.from(body))
    .composite(await Promise.all(parts))
    .png({ compressionLevel: 9, adaptiveFiltering: true })
    .toFile(join(import.meta.dirname, '../../docs/stream-deck.png'));
} finally {
  await Promise.all([host.stop(), server.stop()]);
  await bus.stop();
}
