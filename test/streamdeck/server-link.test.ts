/** How the packed plugin finds a server, gets in, and gets back in. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { pair, readPairing } from '../../src/streamdeck/server/tokens.js';
import { scratchFolder, serverForTest, startApp } from '../support/app.js';
import { selfSigned } from '../support/certificate.js';
import { describeWith } from '../support/needs.js';
import { coverColor, hostBeside, hostForTest, shows } from './stage.js';

const DEMO = { args: ['--demo'] };

describeWith('zip')('on the computer of the server, the plugin', () => {
  it('waits for a server, follows config.json to it, and finds it again on another port', async () => {
    const [dataDir, settings] = [scratchFolder(), scratchFolder()];
    writeFileSync(join(settings, 'config.json'), `// Mine\n${JSON.stringify({ dataDir })}`);
    const host = await hostForTest({ env: { NOWPLAYD_CONFIG: join(settings, 'config.json') } });
    const key = host.key('nowplaying', { player: 'demo' });
    await shows(key, 'No server');
    const first = await serverForTest({ ...DEMO, dataDir });
    await shows(key, 'First Light');
    const { token } = host.globalSettings;

    await first.kill();
    await shows(key, 'No server');
    const second = await serverForTest({ ...DEMO, dataDir });
    await shows(key, 'First Light');
    expect(host.globalSettings).toEqual({ token });
    expect(await second.get('/v1/tokens')).toHaveLength(1);
  });

  it("uses the token that it stored, replaces one that is revoked, and keeps nothing of the owner's", async () => {
    const server = await serverForTest(DEMO);
    const stored = await server.createToken('read', 'control');
    const host = await hostBeside(server, { globalSettings: { token: stored.token } });
    const key = host.key('nowplaying');
    key.inspect();
    await shows(key, 'First Light');
    expect(await server.get('/v1/tokens')).toMatchObject([{ id: stored.id }]);

    await server.request('DELETE', `/v1/tokens/${stored.id}`);
    await expect.poll(() => host.globalSettings.token).not.toBe(stored.token);
    await expect.poll(() => host.toInspector.at(-1).report.connected).toBe(true);
    const { token } = host.globalSettings;
    expect((await server.request('GET', '/v1/tokens', { token })).status).toBe(403);
    const files = readdirSync(host.home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const written = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1'));
    const said = [...written, JSON.stringify([host.toInspector, key.settings, key.pictures])].join();
    for (const secret of [server.token, stored.token, token]) expect(said.includes(secret)).toBe(false);
  });

  it('runs in an early Node 20, and ends when the app has gone', async () => {
    const NODE_OPTIONS = '--import=data:text/javascript,delete(process.getBuiltinModule)';
    const host = await hostForTest({ env: { NOWPLAYD_DATA_DIR: (await serverForTest(DEMO)).dataDir, NODE_OPTIONS } });
    await shows(host.key('nowplaying'), 'First Light');
    let hasEnded = false;
    void host.exited.then(() => {
      hasEnded = true;
    });
    host.hangUp();
    await expect.poll(() => hasEnded).toBe(true);
  });
});

describeWith('zip', 'tls')('with a certificate that its owner signed', () => {
  it('the plugin gets the state and the cover on that computer', async () => {
    const { cert, key } = selfSigned(scratchFolder(), 'DNS:elsewhere.test');
    const host = await hostBeside(await serverForTest({ args: ['--demo', '--tls-cert', cert, '--tls-key', key] }));
    const playing = host.key('nowplaying');
    await shows(playing, 'First Light');
    await expect.poll(() => coverColor(playing)).toBeDefined();
  });
});

describeWith('zip')('for another computer, the plugin', () => {
  it('alerts with a token that can only read, and asks to be paired again once that is revoked', async () => {
    const app = await startApp();
    app.source.set('a');
    const { id, token } = await app.createToken('read');
    const host = await hostForTest({ globalSettings: { url: app.url, token } });
    const key = host.key('nowplaying');
    await shows(key, 'One');
    key.press();
    await expect.poll(() => key.alerts).toBe(1);
    await app.request('DELETE', `/v1/tokens/${id}`);
    await shows(key, 'Not paired');
    expect(host.globalSettings).toEqual({ url: app.url, token });
  });
});

describe('what is typed for pairing', () => {
  it('may be a token in place of a code, if the server takes that', async () => {
    const { url, createToken } = await startApp();
    const { token } = await createToken('read', 'control');
    expect(await pair(url, ` ${token}\n`)).toEqual({ url, token });
    await expect(pair(url, 'np_0')).rejects.toThrow(/token is unknown/);
  });

  it.each([
    [' 192.168.1.20 ', 'abcd efgh', 'http://192.168.1.20:7529', 'abcd efgh'],
    ['Den.local:8000/', 'A', 'http://den.local:8000', 'A'],
    ['den.local:80', 'A', 'http://den.local', 'A'],
    ['[fe80::1]', 'A', 'http://[fe80::1]:7529', 'A'],
    ['https://example.test/music/', 'A', 'https://example.test/music', 'A'],
    ['http://192.168.1.20:7529/#pair=ABCD-EFGH', ' ', 'http://192.168.1.20:7529', 'ABCD-EFGH'],
  ])('is understood: %s', (address, typed, url, code) => {
    expect(readPairing(address, typed)).toEqual({ url, code });
  });

  it.each([
    [' ', 'A', /Give the address/],
    ['den.local', '', /Give the code/],
    ['ftp://den.local', 'A', /not a server address/],
  ])('is refused with the cause: "%s", "%s"', (address, code, cause) => {
    expect(() => readPairing(address, code)).toThrow(cause);
  });
});
