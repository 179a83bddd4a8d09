import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { METHODS } from '../../../src/integrations/kodi/methods.js';
import { LIMITS } from '../../../src/protocol/limits.js';
import { startApp } from '../../support/app.js';
import { basic, connectKodi } from './media-card.js';

const call = (method, params = undefined, id = 1) => ({ jsonrpc: '2.0', id, method, params });
const PING = call('JSONRPC.Ping');

async function stage(options) {
  const app = await startApp(options);
  app.source.set('mpv');
  const post = (body, headers = basic(app.token), path = '/jsonrpc') =>
    app.request('POST', path, { token: null, headers, body });
  return { ...app, post };
}

describe('Basic', () => {
  it('takes the token as its password, with any user name', async () => {
    const { post, token, logged } = await stage({ token: 'a pässword: with a colon in it' });
    for (const user of ['kodi', '', 'Zoë']) expect((await post(PING, basic(token, user))).body.result).toBe('pong');
    expect((await post(PING, basic('', token))).status).toBe(401);
    expect(logged.join()).not.toContain('ssword');
  });

  it('counts on no other route', async () => {
    const { request, connect, token, source } = await stage();
    for (const path of ['/v1/state', '/v1/commands/pause', '/v1/now-playing/artwork', '/v1/tokens']) {
      expect((await request('GET', path, { token: null, headers: basic(token) })).status).toBe(401);
    }
    await expect(connect('/v1/stream', { headers: basic(token) })).rejects.toThrow('401');
    expect(source.sent).toEqual([]);
  });

  it('is never asked for', async () => {
    const { request } = await stage();
    for (const line of ['POST /jsonrpc', 'GET /jsonrpc', 'GET /image/a']) {
      for (const sent of [{}, basic('np_wrong'), { authorization: 'Basic !' }]) {
        const { status, headers } = await request(...line.split(' '), { token: null, headers: sent });
        expect([status, headers.get('www-authenticate')]).toEqual([401, null]);
      }
    }
  });

  it.each(['http://127.0.0.1', 'null', ''])('is refused with the Origin "%s", where a token is not', async (origin) => {
    const { post, request, connect, token, source } = await stage();
    const headers = { ...basic(token), origin };
    expect((await post(call('Player.Stop', [0]), headers)).body.error.message).toMatch(/refused from a web page/);
    expect((await request('GET', '/image/a', { token: null, headers })).status).toBe(401);
    await expect(connect('/jsonrpc', { headers })).rejects.toThrow('401');
    expect(source.sent).toEqual([]);
    expect((await post(PING, { authorization: `Bearer ${token}`, origin })).status).toBe(200);
    expect((await post(PING, { ...basic("a proxy's"), origin }, `/jsonrpc?token=${token}`)).status).toBe(200);
  });

  it('shares the limit on guesses', async () => {
    const { post, request } = await stage();
    for (let guess = 0; guess < 60; guess++) await post(PING, basic(`guess${guess}`));
    expect((await request('GET', '/v1/state', { token: 'guess' })).status).toBe(429);
  });
});

describe('a token on /jsonrpc', () => {
  it('needs read to come in, and control for every command', async () => {
    const app = await stage();
    app.source.set('mpv', { actions: ['pause'] });
    expect((await app.post(PING, basic((await app.createToken('publish')).token))).status).toBe(403);
    const kodi = await connectKodi(app, (await app.createToken('read')).token);
    expect(await kodi.call('Player.GetActivePlayers')).toHaveLength(1);
    for (const command of [
      ['Player.PlayPause', [0]],
      ['Player.Seek', [0, { percentage: 0 }]],
      ['Application.SetMute', [true]],
    ]) {
      await expect(kodi.call(...command)).rejects.toMatchObject({ code: -32099, data: { code: 'forbidden' } });
    }
    expect(app.source.sent).toEqual([]);
  });

  it('loses its socket when it is revoked', async () => {
    const app = await stage();
    const { id, token } = await app.createToken('read');
    const kodi = await connectKodi(app, token);
    await app.request('DELETE', `/v1/tokens/${id}`);
    expect(await kodi.closed).toBe(4401);
  });
});

describe('a call', () => {
  it.each([
    [call('Player.Seek', { playerid: 1, value: { percentage: 50 } }), { percentage: 50, time: { minutes: 2 } }],
    [call('Player.Seek', [0, { time: { minutes: 2 } }]), { time: { minutes: 2, seconds: 0 } }],
    [call('Player.Seek', [0, { seconds: -10 }]), { time: { seconds: 20 }, totaltime: { minutes: 5 } }],
    [call('player.playpause', { playerid: 0 }), { speed: 0 }],
  ])('%j gives what Kodi would', async (body, result) => {
    expect((await (await stage()).post(body)).body).toMatchObject({ jsonrpc: '2.0', id: 1, result });
  });

  it('gives only the properties that were asked for, and passes over unknown ones', async () => {
    const { body } = await (await stage()).post(call('Player.GetProperties', [0, ['speed', 'partymode', 'toString']]));
    expect(body.result).toEqual({ speed: 1 });
  });

  it.each([
    ['{"jsonrpc": "2.0",\n "id": NaN}', null, -32700, /line 2, column 8/],
    ['', null, -32700, /ends too soon/],
    ['[]', null, -32600, /Send a call such as/],
    ['"pause"', null, -32600, /Send a call such as/],
    [{ id: 1, method: 'JSONRPC.Ping' }, 1, -32600, /"jsonrpc": "2.0"/],
    [Array(LIMITS.waitingCommands + 1).fill(PING), null, -32600, /64 calls at most/],
    [call('constructor'), 1, -32601, /Unknown method/],
    [call('System.Shutdown'), 1, -32601, /only controls what is playing/],
    [call('Application.Quit'), 1, -32601, /Unknown method/],
    [call('Player.Open', { item: { file: 'http://127.0.0.1/a.mp3' } }), 1, -32601, /Unknown method/],
    [call('Input.ExecuteAction', ['shutdown']), 1, -32602, /volumeup, volumedown/],
    [call('Player.Stop'), 1, -32602, /Missing parameter "playerid"/],
    [call('Player.Stop', [0, 0]), 1, -32602, /Unknown parameter "2"/],
    [call('Player.GoTo', [0, 3]), 1, -32602, /next, previous/],
    [call('Player.Seek', [0, { time: { seconds: -1 } }]), 1, -32602, /"value/],
    [call('Application.SetVolume', [101]), 1, -32602, /0 to 100/],
    [call('Application.SetVolume', [null]), 1, -32602, /0 to 100/],
  ])('%j is refused, and nothing is sent', async (sent, id, code, message) => {
    const { post, source } = await stage();
    const { status, body } = await post(sent);
    expect([status, body]).toMatchObject([200, { jsonrpc: '2.0', id, error: { code } }]);
    expect(body.error.message).toMatch(message);
    expect(source.sent).toEqual([]);
  });

  it('may come in a batch, and gets no answer without an id', async () => {
    const { post, source } = await stage();
    const { id, ...notification } = call('Player.GoTo', [0, 'next']);
    expect(await post(notification)).toMatchObject({ status: 200, body: '' });
    expect((await post([PING, notification, 7, call('Nothing', [], 'b')])).body).toMatchObject([
      { id: 1, result: 'pong' },
      { id: null, error: { code: -32600 } },
      { id: 'b', error: { code: -32601 } },
    ]);
    expect(source.sent).toHaveLength(2);
  });

  it('is refused from one byte past the limit', async () => {
    const app = await stage();
    const kodi = await connectKodi(app, app.token);
    const padded = (extra) => JSON.stringify(PING).padEnd(LIMITS.messageBytes + extra);
    expect([(await app.post(padded(0))).status, (await app.post(padded(1))).status]).toEqual([200, 413]);
    kodi.socket.send(padded(1));
    expect(await kodi.next(({ error }) => error)).toMatchObject({ error: { data: { code: 'too_large' } } });
  });

  it('is always answered, and never with an internal error', async () => {
    const app = await stage();
    app.source.remove('mpv');
    const kodi = await connectKodi(app, app.token);
    const value = fc.oneof(fc.jsonValue(), fc.nat(2), fc.constantFrom('toggle', 'next', ['time'], { percentage: 0 }));
    const calls = fc.tuple(fc.constantFrom(...Object.keys(METHODS)), fc.array(value, { maxLength: 2 }));
    const outcomes = new Set();
    for (const sent of fc.sample(calls, { seed: 1, numRuns: 500 })) {
      outcomes.add(
        await kodi.call(...sent).then(
          (result) => result !== undefined,
          ({ code }) => code,
        ),
      );
    }
    expect(outcomes).toEqual(new Set([true, -32602, -32100]));
  });
});

describe('/image', () => {
  it('gives only our own covers', async () => {
    const { request, url, dataDir } = await stage();
    for (const thumbnail of [
      `image://${dataDir}/owner.json/`,
      `image://${url}/icon.svg/`,
      `image://${'0'.repeat(32)}`,
    ]) {
      expect((await request('GET', `/image/${encodeURIComponent(thumbnail)}`)).status).toBe(404);
    }
  });
});
