/** The inspector in Chromium, opened from its file as the app opens it, with the packed plugin behind it. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { testPage, violations } from '../e2e/pages.js';
import { serverForTest, startApp } from '../support/app.js';
import { launchBrowser } from '../support/browser.js';
import { describeWith } from '../support/needs.js';
import { hostBeside, shows } from './stage.js';

describeWith('chromium', 'zip')('the inspector', () => {
  let browser = null;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function inspect(host, control) {
    const page = await testPage(browser, { viewport: { width: 364, height: 420 }, isMobile: false });
    const loaded = [];
    page.on('request', (request) => loaded.push(request.url()));
    page.on('websocket', (socket) => loaded.push(socket.url()));
    await page.goto(pathToFileURL(join(host.folder, 'inspector/index.html')).href);
    await page.evaluate((args) => window.connectElgatoStreamDeckSocket(...args), control.inspect());
    await page.getByText('Connected to this computer.').waitFor();
    return { page, loaded };
  }

  it('sets a key up, says why its command was refused, and loads nothing from the web', async () => {
    const server = await serverForTest({ args: ['--demo'] });
    const host = await hostBeside(server);
    const key = host.key('command', { player: '<b>closed</b>' });
    const { page, loaded } = await inspect(host, key);
    expect(await page.locator('#field-player option').allTextContents()).toEqual([
      'The active player',
      'Demo',
      '<b>closed</b>',
    ]);
    await page.getByLabel('App').selectOption('Demo');
    await page.getByLabel('Command').selectOption('Go to a time');
    await page.getByRole('textbox', { name: 'Time' }).pressSequentially('soon');
    await expect.poll(() => key.settings).toEqual({ action: 'seekto', value: 'soon', player: 'demo' });
    await shows(key, 'soon');
    key.press();
    await page.getByText(/The last command failed.*give seconds/).waitFor();
    await page.getByText('Another computer').click();
    expect((await violations(page)).filter((rule) => !rule.startsWith('page-has-heading-one'))).toEqual([]);

    await page.getByLabel('Command').selectOption('Sleep timer');
    await expect.poll(() => key.settings).toEqual({ action: 'sleep' });
    expect(loaded.filter((url) => !url.startsWith('file:'))).toEqual([`ws://127.0.0.1:${host.port}/`]);
  });

  it('pairs with another computer by a code, and comes back to this one', async () => {
    const [here, there] = await Promise.all([serverForTest({ args: ['--demo'] }), startApp()]);
    there.source.set('a', { title: 'Far off' });
    const host = await hostBeside(here);
    const key = host.key('nowplaying');
    const { page } = await inspect(host, key);
    const pairBy = async (code) => {
      await page.getByLabel('Pairing code').fill(code);
      await page.getByRole('button', { name: 'Pair' }).click();
    };
    await page.getByText('Another computer').click();
    await page.getByLabel('Address').fill(new URL(there.url).host);
    await pairBy('AAAA-AAAA');
    await page.getByText('That code is wrong').waitFor();
    expect(host.globalSettings).not.toHaveProperty('url');

    await pairBy((await there.request('POST', '/v1/pairings')).body.code.toLowerCase());
    await shows(key, 'Far off');
    await page.getByText(`Connected to ${there.url}.`).waitFor();
    expect(host.globalSettings).toEqual({ url: there.url, token: expect.stringMatching(/^np_/) });
    expect(key.settings).toEqual({});

    await page.getByRole('button', { name: 'Use this computer' }).click();
    await shows(key, 'First Light');
    expect(host.globalSettings).not.toHaveProperty('url');
  });
});
