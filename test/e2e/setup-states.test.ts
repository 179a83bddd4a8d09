/** With SCREENSHOTS=FOLDER, this draws every state there in both engines, both themes and two sizes, docs/setup.png among them. */
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { startApp } from '../support/app.js';
import { launchBrowser, onLan } from '../support/browser.js';
import { describeWith } from '../support/needs.js';
import { launchWebKit } from '../support/webkit.js';
import { testPage, violations } from './pages.js';
import { enter, press, SCENES, shows } from './setup-scenes.js';

const { SCREENSHOTS } = process.env;
const DESKTOP = { width: 1200, height: 800 };
const PHONE = { width: 390, height: 664 };

const LOOKS = [
  { colorScheme: 'light', viewport: DESKTOP },
  { colorScheme: 'dark', viewport: PHONE },
  ...(SCREENSHOTS
    ? [
        { colorScheme: 'dark', viewport: DESKTOP },
        { colorScheme: 'light', viewport: PHONE },
      ]
    : []),
];

/** One picture for each screenful. */
async function draw(page, name, height) {
  const whole = await page.evaluate(() => document.documentElement.scrollHeight);
  for (let screen = 0; screen * height < whole; screen++) {
    await page.evaluate(async (top) => {
      scrollTo(0, top);
      await new Promise((resolve) => setTimeout(resolve, 300));
    }, screen * height);
    await page.screenshot({ path: join(SCREENSHOTS, `${name.replace(/\W+/g, '-')}-${screen}.png`) });
  }
}

async function check(page, engine, scene, { colorScheme, viewport }) {
  await SCENES[scene](page);
  if (SCREENSHOTS) await draw(page, `${scene} ${engine} ${colorScheme} ${viewport.width}`, viewport.height);
  const cutOff = () =>
    [...document.querySelectorAll('html, .card')].filter((box) => box.scrollWidth > box.clientWidth).length;
  expect([await violations(page), await page.evaluate(cutOff)]).toEqual([[], 0]);
}

const cases = (scenes, looks) =>
  scenes.flatMap((scene) => looks.map((look) => [scene, look.colorScheme, look.viewport.width, look]));

describeWith('chromium')('in Chromium, the setup page', () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  it.each(cases(Object.keys(SCENES), LOOKS))('%s is accessible and fits, %s at %i', async (scene, _, width, look) => {
    const page = await testPage(browser, { ...look, isMobile: width === PHONE.width, reducedMotion: 'reduce' });
    await check(page, 'chromium', scene, look);
  });
});

describeWith(
  'webkit',
  'display',
  'bus',
)('in WebKit, the setup page', () => {
  const some = SCREENSHOTS ? cases(Object.keys(SCENES), LOOKS) : cases(['in full use'], LOOKS.slice(1));
  it.each(some)('%s is accessible and fits, %s at %i', async (scene, _, __, look) => {
    const page = await launchWebKit({ ...look, reducedMotion: 'reduce' });
    onTestFinished(page.close);
    await check(page, 'webkit', scene, look);
  });

  it('copies over plain HTTP', async () => {
    const app = await startApp();
    const page = await launchWebKit({ reducedMotion: 'reduce' });
    onTestFinished(page.close);
    await enter(page, { ...app, url: onLan(app.url) });
    await press(page, 'Make a token');
    await shows(page, 'Script token');
    // Only a real click may copy.
    const { x, y } = await page.evaluate(() => {
      const copy = document.querySelector('.field button');
      copy.scrollIntoView({ block: 'center' });
      addEventListener('copy', ({ target }) => {
        window.copied = target.value.slice(target.selectionStart, target.selectionEnd);
      });
      return copy.getBoundingClientRect().toJSON();
    });
    await page.mouse.move(x + 30, y + 20);
    await page.mouse.down();
    await page.mouse.up();
    await shows(page, 'Copied');
    expect(app.tokens.verify(await page.evaluate(() => window.copied)).scopes).toEqual(['read', 'control']);
  });
});
