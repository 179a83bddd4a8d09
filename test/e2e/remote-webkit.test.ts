/** The engine of every iPhone, the real server and a real mpv, with playerctl as the witness. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { ECHO_SECONDS } from '../../src/protocol/echo-mark.js';
import { type LiveServer, startLiveServer } from '../client/live-server.js';
import { onLan } from '../support/browser.js';
import { startBus } from '../support/bus.js';
import { TRACKS } from '../support/media.js';
import { describeWith } from '../support/needs.js';
import { playerctl, playerNames, type witnessOf } from '../support/playerctl.js';
import { startPulse } from '../support/pulse.js';
import { startMpv } from '../support/real-players.js';
import { launchWebKit, openWebKitWindow } from '../support/webkit.js';
import { boxOf, seen, tap, touch, until } from './any-engine.js';
import { SIZES } from './remote-scenes.js';

const [ONE, TWO] = TRACKS;

const describeOnDesktop = describeWith('webkit', 'display', 'gstreamer', 'pulse', 'bus', 'mpv');

describeOnDesktop('the remote in WebKit, with mpv', () => {
  let bus: Awaited<ReturnType<typeof startBus>>;
  let server: LiveServer;
  let page: Awaited<ReturnType<typeof launchWebKit>>;
  let mpv: ReturnType<typeof witnessOf>;
  beforeAll(async () => {
    bus = await startBus();
    [server, page] = await Promise.all([startLiveServer({ bus }), launchWebKit({ reducedMotion: 'reduce' })]);
  });
  beforeEach(async () => {
    const player = await startMpv(bus);
    mpv = player.witness;
    return player.stop;
  });
  afterAll(async () => {
    await Promise.all([server?.stop(), page?.close()]);
    await bus?.stop();
  });

  const newCode = async () => (await server.api('POST', '/v1/pairings')).code;

  async function dragBy(name, share) {
    const finger = await touch(page, name);
    await finger.moveBy(finger.width * share);
    await finger.letGo();
  }

  /** A window on `desktop` that is paired by link, and has its lock-screen controls turned on by the keyboard. */
  async function mirrorOn(desktop, args) {
    const window = await openWebKitWindow(desktop, `${onLan(server.url)}/#pair=${await newCode()}`, { args });
    onTestFinished(window.close);
    const id = await until(() => window.xdotool('search', '--name', ONE.artist));
    await window.xdotool('windowfocus', id, 'mousemove', '195', '250', 'click', '1');
    await window.xdotool('key', '--delay', '100', 'question', 'Tab', 'Tab', 'space');
  }

  it('pairs by a typed code over plain HTTP, stays paired, and drives it', async () => {
    await page.goto(onLan(server.url));
    await tap(page, 'Pairing code');
    await page.keyboard.type((await newCode()).toLowerCase());
    await tap(page, '.primary');
    await seen(page, ONE.title);
    await page.reload();
    expect(await page.evaluate(() => isSecureContext)).toBe(false);
    await until(() => page.evaluate(() => document.querySelector('img.cover[src*="/v1/artwork/"]').naturalWidth));

    await mpv.pause();
    await mpv.seekTo(60.5);
    await seen(page, '1:00');
    await dragBy('Position', 0.25);
    await expect.poll(mpv.position).toBeCloseTo(60 + ONE.duration / 4, -0.7);
    await dragBy('mpv volume', -0.4);
    await expect.poll(mpv.volume).toBeCloseTo(0.6, 1);
    await tap(page, 'Play');
    await expect.poll(mpv.playbackState).toBe('playing');
    await dragBy('.sleeve', -0.4);
    await seen(page, TWO.title);
    await tap(page, 'Previous');
    await expect.poll(mpv.title).toBe(ONE.title);
    await tap(page, 'Pause');
    await expect.poll(mpv.playbackState).toBe('paused');
  });

  it("works in another site's card, by the token in its address, and again once that is loaded afresh", async () => {
    const { token } = await server.api('POST', '/v1/tokens', { body: { name: 'Dashboard' } });
    const card = `${onLan(server.url)}/#token=${token}`;
    const { width, height } = SIZES.card;
    const dashboard = createServer((_, reply) => {
      reply.setHeader('content-type', 'text/html');
      reply.end(
        `<iframe src="${card}" width="${width}" height="${height}" style="position: fixed; inset: 0; border: 0">`,
      );
    });
    await once(dashboard.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => dashboard.close().closeAllConnections());

    await page.goto(`http://dashboard.test:${dashboard.address().port}/`);
    const inCard = await page.frame(0);
    await tap(inCard, 'Pause');
    await expect.poll(mpv.playbackState).toBe('paused');
    // As the remote does after an upgrade of the server.
    await inCard.evaluate(() => {
      document.body.replaceChildren();
      setTimeout(() => location.reload());
    });
    expect((await boxOf(inCard, 'Play')).y).toBeLessThan(height);
  });

  it("keeps the track's position on the lock screen as the quiet audio loops, and is driven from there", async () => {
    const phone = await startBus();
    onTestFinished(phone.stop);
    await startPulse(phone);
    await mpv.seekTo(100);
    await mirrorOn(phone);
    const lockScreen = (...args) => playerctl(phone, ...args).catch(() => '');
    const lag = async () => Math.abs((await lockScreen('position')) - (await mpv.position()));
    await expect.poll(() => lockScreen('metadata', 'title')).toContain(ONE.title);
    await expect.poll(lag).toBeLessThan(2);

    const looped = (await mpv.position()) + ECHO_SECONDS + 1;
    await expect.poll(mpv.position, { timeout: 30_000, interval: 500 }).toBeGreaterThan(looped);
    await expect.poll(lag).toBeLessThan(2);

    await lockScreen('next');
    await expect.poll(() => lockScreen('metadata', 'title')).toContain(TWO.title);
    await lockScreen('pause');
    await expect.poll(mpv.playbackState).toBe('paused');
  });

  it("is hidden as a player in a private window on the server's own computer, which withholds its title", async () => {
    const pulse = await startPulse(bus);
    onTestFinished(pulse.stop);
    await mirrorOn(bus, ['--private']);
    const browser = await until(async () => (await playerNames(bus)).find((name) => name !== 'mpv'));
    const echo = (...args) => playerctl(bus, `--player=${browser}`, ...args);
    await expect
      .poll(() => echo('metadata', '--format', '{{status}}:{{title}}:{{mpris:length}}'))
      .toMatch(/^Playing::\d/);
    await expect.poll(server.players).toMatchObject([{ id: 'mpv' }]);
    expect((await server.command('pause')).player).toMatchObject({ id: 'mpv', playbackState: 'paused' });
    await expect.poll(() => echo('status')).toBe('Paused');
    await echo('play');
    await expect.poll(mpv.playbackState).toBe('playing');
    expect(await server.players()).toMatchObject([{ id: 'mpv' }]);
  });
});
