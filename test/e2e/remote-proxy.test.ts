/** The remote behind real nginx, set up by the manual's own recipes. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { createPublisher, type Publisher } from '../../src/client/index.js';
import { type LiveServer, picture, startLiveServer } from '../client/live-server.js';
import { launchBrowser, onLan } from '../support/browser.js';
import { startDaemon } from '../support/daemon.js';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { button, heading, pair, testPage } from './pages.js';

const MANUAL = readFileSync(new URL('../../docs/proxy.md', import.meta.url), 'utf8');
const [AT_ROOT, UNDER_PATH] = [...MANUAL.matchAll(/```nginx\n(.*?)```/gs)].map(([, recipe]) => recipe);

/** Runs a `server` block with nothing but its ports changed. */
async function startNginx(recipe, serverPort) {
  const dir = mkdtempSync(join(tmpdir(), 'nowplayd-nginx-'));
  const address = `127.0.0.1:${await freePort()}`;
  const block = recipe.replace('listen 80', `listen ${address}`).replace(':7529', `:${serverPort}`);
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${use};`);
  const main = `daemon off; master_process off; user ${userInfo().username}; pid pid; events {}`;
  writeFileSync(join(dir, 'conf'), `${main} http { access_log access.log; ${folders.join(' ')} ${block} }`);
  const nginx = startDaemon('/usr/sbin/nginx', ['-p', dir, '-c', 'conf', '-e', 'stderr']);
  onTestFinished(async () => {
    await nginx.stop();
    rmSync(dir, { recursive: true });
  });
  await nginx.ready(() => fetch(`http://${address}/`).catch(() => false));
  return { url: `http://${address}`, log: () => readFileSync(join(dir, 'access.log'), 'utf8') };
}

describeWith('chromium', 'nginx')('the remote behind nginx', () => {
  let server: LiveServer;
  let browser: Browser;
  beforeAll(async () => {
    [server, browser] = await Promise.all([startLiveServer(), launchBrowser()]);
  });
  afterAll(() => Promise.all([server?.stop(), browser?.close()]));

  /** A player that comes through the proxy too, with more of a body than nginx takes by default. */
  async function publishThrough(url): Promise<Publisher> {
    const player = createPublisher({ url, token: server.token, id: 'app', onError: () => {} });
    await player.onAction(({ action }) => player.updateState({ isPlaying: action === 'play' }));
    const artwork = Buffer.concat([await picture(), Buffer.alloc(2e6)]).toString('base64');
    await player.updateState({ title: 'One', artwork, isPlaying: true });
    return player;
  }

  it.each([
    ['at the root', AT_ROOT, ''],
    ['under a sub-path', UNDER_PATH, '/music'],
    // nginx adds a missing slash by itself only to a location that ends in one.
    [
      'under a sub-path whose slash nothing adds',
      UNDER_PATH.replace('/music/ {', '/music { rewrite ^/music/?(.*) /$1 break;'),
      '/music',
    ],
  ])('pairs, shows the cover and takes commands %s', async (_, recipe, path) => {
    const nginx = await startNginx(recipe, server.port);
    const player = await publishThrough(nginx.url + path);
    const page = await testPage(browser);
    const { code } = await server.api('POST', '/v1/pairings');
    await page.goto(`${onLan(nginx.url)}${path}#pair=${code}`, { waitUntil: 'commit' });
    await heading(page, 'One');
    expect(page.url()).toBe(`${onLan(nginx.url)}${path}/`);
    await page.locator(`img.cover[src*="${path}/v1/artwork/"]`).waitFor();
    await button(page, 'Pause').tap();
    await expect.poll(() => server.player('app')).toMatchObject({ playbackState: 'paused' });

    await page.reload();
    await heading(page, 'One');
    await player.clear();
    await heading(page, 'Can’t see your players');
    expect(nginx.log()).not.toContain('token=');
  });

  it('blames the proxy, and not the computer, when no WebSocket gets through', async () => {
    const nginx = await startNginx(AT_ROOT.replace(/.*(Upgrade|Connection).*/g, ''), server.port);
    const page = await pair(await testPage(browser), { ...server, url: nginx.url });
    await heading(page, 'No live connection');
    await page.getByText('A proxy in between must pass WebSockets on.').waitFor();
  });
});
