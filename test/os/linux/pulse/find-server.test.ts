import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { findServer, parseAddress } from '../../../../src/os/linux/pulse/find-server.js';

/** A home folder with these files, and a client.conf that keeps the machine's own from counting. */
function homeWith(files = {}) {
  const home = mkdtempSync(join(tmpdir(), 'nowplayd-home-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  for (const [name, content] of Object.entries({ '.config/pulse/client.conf': '', ...files })) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), content);
  }
  return home;
}

it.each([
  ['/a', { path: '/a' }],
  ['unix:/a', { path: '/a' }],
  ['{0f1e}unix:/a', { path: '/a' }],
  ['{beef}unix:/a', undefined],
  ['den.test', { host: 'den.test', port: 4713 }],
  ['den.test:99', { host: 'den.test', port: 99 }],
  ['tcp:den.test', { host: 'den.test', port: 4713, family: 4 }],
  ['tcp4:192.0.2.1:99', { host: '192.0.2.1', port: 99, family: 4 }],
  ['tcp6:[::1]:99', { host: '::1', port: 99, family: 6 }],
  ['[::1]', { host: '::1', port: 4713 }],
  ['den.test:port', undefined],
  ['den.test:70000', undefined],
  ['unix:', undefined],
])('reads the address %j', (entry, address) => {
  expect(parseAddress(entry, '0f1e')).toEqual(address);
});

it.each([
  [{ XDG_RUNTIME_DIR: '/run/user/7' }, ['/run/user/7/pulse/native', '/run/pulse/native']],
  [{ XDG_RUNTIME_DIR: '/run/user/7', PULSE_RUNTIME_PATH: '/my sound' }, ['/my sound/native', '/run/pulse/native']],
  [{ XDG_RUNTIME_DIR: '/run/user/7', PULSE_SERVER: ' unix:/a  /b ' }, ['/a', '/b']],
  [{}, [/\/\.pulse\/.+-runtime\/native$/, /\/\.config\/pulse\/.+-runtime\/native$/, '/run/pulse/native']],
])('looks for the server of %j at %j', (env, paths) => {
  const matchers = paths.map((path) => ({ path: typeof path === 'string' ? path : expect.stringMatching(path) }));
  expect(findServer({ HOME: homeWith(), ...env }).addresses).toEqual(matchers);
});

const CONF = '.config/pulse/client.conf';

it.each([
  ['a setting among comments', { [CONF]: '; default-server = /no\r\n  default-server=/yes # here\r\n' }],
  [
    'the last file of its .d folder',
    { [`${CONF}.d/1.conf`]: 'default-server=/no', [`${CONF}.d/2.conf`]: 'default-server=/yes' },
  ],
  [
    'an included file, even one that includes itself',
    { [CONF]: '.include more', '.config/pulse/more': '.include more\ndefault-server = /yes' },
  ],
  ['the older folder first', { [CONF]: 'default-server = /no', '.pulse/client.conf': 'default-server = /yes' }],
])('takes from client.conf %s', (_, files) => {
  const HOME = homeWith(files);
  expect(findServer({ HOME }).addresses).toEqual([{ path: '/yes' }]);
  expect(findServer({ HOME, PULSE_SERVER: '/env' }).addresses).toEqual([{ path: '/env' }]);
});

it('adds this machine and that of the display if client.conf asks for them', () => {
  const HOME = homeWith({ other: 'auto-connect-localhost = yes\nauto-connect-display = 1' });
  const { addresses } = findServer({ HOME, PULSE_CLIENTCONFIG: `${HOME}/other`, DISPLAY: 'den.test:0.0' });
  expect(addresses.flatMap(({ host }) => host ?? [])).toEqual(['127.0.0.1', '::1', 'den.test']);
});

it('takes the first whole cookie', () => {
  const cookie = (letter) => letter.repeat(256);
  const first = (files, env) => findServer({ HOME: homeWith(files), ...env }).cookie.toString();
  const old = { '.pulse-cookie': cookie('o') };
  const usual = { ...old, '.config/pulse/cookie': cookie('u') };
  const named = { ...usual, [CONF]: 'cookie-file = mine', '.config/pulse/mine': cookie('n') };
  expect(first({})).toBe(cookie('\0'));
  expect(first({ ...old, '.config/pulse/cookie': 'short' })).toBe(cookie('o'));
  expect(first(usual, { PULSE_COOKIE: 'missing' })).toBe(cookie('u'));
  expect(first(named)).toBe(cookie('n'));
  expect(first(named, { PULSE_COOKIE: '../../.pulse-cookie' })).toBe(cookie('o'));
});
