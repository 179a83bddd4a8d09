/** Programs and pages that are players through the SDK, as the desktop and the remote see them. */

import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { type LiveServer, startLiveServer } from '../client/live-server.js';
import { launchBrowser, onLan } from '../support/browser.js';
import { startBus } from '../support/bus.js';
import { media } from '../support/media.js';
import { describeWith } from '../support/needs.js';
import { playerctl, playerNames } from '../support/playerctl.js';
import { button, grab, heading, pair, testPage, violations } from './pages.js';

const SCRIPT = `
  import { readFileSync } from 'node:fs';
  import { createPublisher } from 'nowplayd/client';

  const [url, token, id, cover] = process.argv.slice(1);
  const { updateState, onAction, clear } = createPublisher({ url, token, id });
  let track = 1;
  await onAction(({ action }) => (action === 'stop' ? clear() : updateState({ title: 'Track ' + ++track })));
  const artwork = readFileSync(cover, 'base64');
  await updateState({ title: 'Track 1', artwork, duration: 300, position: 120, isPlaying: true, canNext: true });
  console.log('published');
`;

async function dropFiles(page, files) {
  const encoded = files.map(([name, type, bytes]) => [name, type, Buffer.from(bytes).toString('base64')]);
  await page.evaluate((all) => {
    const dataTransfer = new DataTransfer();
    for (const [name, type, text] of all) {
      dataTransfer.items.add(new File([Uint8Array.from(atob(text), (one) => one.charCodeAt(0))], name, { type }));
    }
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, encoded);
}

const describeOnDesktop = describeWith('chromium', 'bus', 'mpv');

describeOnDesktop('a published player', () => {
  let bus: Awaited<ReturnType<typeof startBus>>;
  let server: LiveServer;
  let browser: Browser;
  let token: string;
  beforeAll(async () => {
    bus = await startBus();
    [server, browser] = await Promise.all([startLiveServer({ bus }), launchBrowser({ busAddress: bus.address })]);
    ({ token } = await server.createToken('publish'));
  });
  afterAll(async () => {
    await Promise.all([server?.stop(), browser?.close()]);
    await bus?.stop();
  });

  async function startScript(id) {
    const args = ['--input-type=module', '--eval', SCRIPT, server.url, token, id, media().covers[0]];
    const script = bus.run(process.execPath, args, { cwd: import.meta.dirname });
    await script.ready((output) => output.includes('published'));
    return script;
  }

  const ids = async () => (await server.players()).map(({ id }) => id);

  it('from a Node script is seen and driven by playerctl and the remote, until it clears', async () => {
    const script = await startScript('script');
    const desktop = (...args) => playerctl(bus, ...args).catch(() => '');
    await expect.poll(() => desktop('metadata', 'title')).toBe('Track 1');
    expect(Number(await desktop('position'))).toBeGreaterThanOrEqual(120);
    await expect.poll(() => desktop('metadata', 'mpris:artUrl')).not.toBe('');
    const art = await desktop('metadata', 'mpris:artUrl');
    const bytes = art.startsWith('file:') ? readFileSync(fileURLToPath(art)) : await (await fetch(art)).arrayBuffer();
    const { dominant } = await sharp(bytes).stats();
    expect([dominant.r > 200, dominant.g < 50]).toEqual([true, true]);

    await desktop('next');
    const remote = await pair(await testPage(browser), server);
    await heading(remote, 'Track 2');
    await button(remote, 'Next').tap();
    await expect.poll(() => desktop('metadata', 'title')).toBe('Track 3');
    expect(await ids()).toEqual(['script']);

    await desktop('stop');
    await script.exited;
    expect(await ids()).toEqual([]);
    await expect.poll(() => playerNames(bus)).toEqual([]);
    await heading(remote, 'Nothing playing');
  });

  it('in /player plays, obeys the remote, and is one player although the browser announces it too', async () => {
    const page = await testPage(browser, { isMobile: false, viewport: { width: 900, height: 800 } });
    await page.goto(`${onLan(server.url)}/player`);
    await page.getByLabel('Token').fill((await server.createToken('read')).token);
    await button(page, 'Continue').click();
    await page.getByRole('alert').getByText('publish').waitFor();
    await page.getByLabel('Token').fill(token);
    await button(page, 'Continue').click();
    await heading(page, 'Drop audio files here');
    expect(await violations(page)).toEqual([]);

    const sources = await server.watch('source');
    const audio = readFileSync(media().radio);
    await dropFiles(page, [
      ['01. Someone - First.mp3', 'audio/mpeg', audio],
      ['02. Damaged.mp3', 'audio/mpeg', 'not audio'],
      ['03. Last.mp3', 'audio/mpeg', audio],
      ['cover.jpg', 'image/jpeg', readFileSync(media().covers[0])],
    ]);
    const echo = (...args) => playerctl(bus, '--player=chromium', ...args).catch(() => '');
    await expect.poll(async () => Number(await echo('position'))).toBeGreaterThan(0.3);
    await expect
      .poll(server.players)
      .toMatchObject([{ name: 'Web player', title: 'First', artist: 'Someone', artwork: expect.any(Array) }]);

    const remote = await pair(await testPage(browser), server);
    await button(remote, 'Pause').tap();
    await expect.poll(() => echo('status')).toBe('Paused');
    await (await grab(remote, 'Position', 0.5)).release();
    await expect.poll(async () => Number(await echo('position'))).toBeCloseTo(60, -0.7);
    await button(remote, 'Next').tap();
    await heading(remote, 'Last');
    await page.getByText('Cannot be played').waitFor();
    await expect.poll(() => echo('metadata', '--format', '{{status}} {{title}}')).toContain('Playing Last');
    await expect.poll(() => button(remote, 'Next').count()).toBe(0);
    expect(await violations(page)).toEqual([]);

    await page.goto('about:blank');
    await expect.poll(ids, { timeout: 8000 }).toEqual([]);
    expect(await sources()).toEqual(['published']);
  });

  it('from a script that is killed loses its buttons, and then its place', async () => {
    const script = await startScript('doomed');
    await expect.poll(() => playerctl(bus, '--list-all')).toContain('doomed');
    await script.stop();
    await expect.poll(async () => (await server.player('doomed'))?.actions).toEqual([]);
    await expect.poll(ids, { timeout: 30_000, interval: 200 }).toEqual([]);
    await expect.poll(() => playerctl(bus, '--list-all')).not.toContain('doomed');
  });
});
