// Draws docs/remote.png or, given a folder, every scene at every size into that. Run it with tsx after a build.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import sharp from 'sharp';
import { launchBrowser, openPage } from '../support/browser.js';
import { startServer } from '../support/server.js';
import { launchWebKit } from '../support/webkit.js';
import { until } from './any-engine.js';
import { SCENES, SIZES } from './remote-scenes.js';
import { startStage } from './remote-stage.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { webkit: { type: 'boolean' } } });
const [folder, ...wanted] = positionals;
const server = await startServer();
const stage = await startStage(server.url);

async function withPage(options, use) {
  const browser = await (values.webkit ? launchWebKit(options) : launchBrowser());
  try {
    await use(values.webkit ? browser : (await openPage(browser, options)).page);
  } finally {
    await browser.close();
  }
}

/** The page at this size, once its cover has come and been painted. */
async function shoot(page, viewport) {
  await page.setViewportSize(viewport);
  await until(() =>
    page.evaluate(async () => {
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
      await Promise.all([...document.images].map((image) => image.decode()));
      return !document.querySelector('span.cover:empty, .cover + .cover');
    }),
  );
  return page.screenshot();
}

async function drawScenes(page, colorScheme) {
  for (const name of wanted.length > 0 ? wanted : Object.keys(SCENES)) {
    await page.setViewportSize(SIZES.phone);
    await stage.play(page, SCENES[name]);
    for (const [size, viewport] of Object.entries(SIZES)) {
      await sharp(await shoot(page, viewport)).toFile(join(folder, `${size}-${colorScheme}-${name}.png`));
    }
  }
}

async function drawPicture(page) {
  const [width, height, gap] = [390, 760, 28];
  const card = { ...SIZES.card, width };
  const places = [
    ['playing', 'dark', { width, height }, 0, 0],
    ['podcast', 'light', { width, height }, 1, 0],
    ['sound', 'dark', { width, height: height - card.height - gap }, 2, 0],
    ['video', 'dark', card, 2, height - card.height],
  ];
  const parts = [];
  for (const [name, colorScheme, size, column, top] of places) {
    await page.emulateMedia({ colorScheme });
    await stage.play(page, SCENES[name]);
    const corners = `<svg width="${width}" height="${size.height}"><rect width="100%" height="100%" rx="24"/></svg>`;
    const input = await sharp(await shoot(page, size))
      .resize(width)
      .composite([{ input: Buffer.from(corners), blend: 'dest-in' }])
      .toBuffer();
    parts.push({ input, top, left: column * (width + gap) });
  }
  await sharp({ create: { width: 3 * width + 2 * gap, height, channels: 4, background: '#0000' } })
    .composite(parts)
    .png({ palette: true, effort: 10 })
    .toFile(join(import.meta.dirname, '../../docs/remote.png'));
}

try {
  if (folder) {
    mkdirSync(folder, { recursive: true });
    for (const colorScheme of ['dark', 'light']) {
      await withPage({ colorScheme, reducedMotion: 'reduce' }, (page) => drawScenes(page, colorScheme));
    }
  } else {
    await withPage({ reducedMotion: 'reduce', deviceScaleFactor: 2 }, drawPicture);
  }
} finally {
  stage.stop();
  await server.stop();
}
