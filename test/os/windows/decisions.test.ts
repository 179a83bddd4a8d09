/** The parts of the Windows code that call nothing, and so run anywhere. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { matchSessions } from '../../../src/os/windows/helper/match-sessions.js';
import { strangersIn } from '../../../src/os/windows/helper/strangers-in.js';
import { define, read } from '../../../src/os/windows/service/background.js';
import { nameApp } from '../../../src/os/windows/source/app-names.js';
import { SessionMemory } from '../../../src/os/windows/source/session-memory.js';
import { positionAt } from '../../../src/protocol/position.js';
import { lanAddresses } from '../../../src/server/lan-addresses.js';
import { dateInTicks, STATUS, TICKS } from './stand-in/media-app.js';

describe('the name of an app', () => {
  it.each([
    ['Spotify.exe', 'spotify', 'Spotify'],
    ['SpotifyAB.SpotifyMusic_zpdnekdrzrea0!Spotify', 'spotify', 'Spotify'],
    ['C:\\Users\\Ann\\AppData\\Roaming\\Spotify\\Spotify.exe', 'spotify', 'Spotify'],
    ['Chrome.UserData.Profile1', 'chrome', 'Chrome'],
    ['chrome.exe', 'chrome', 'Chrome'],
    ['MSEdge', 'edge', 'Edge'],
    ['308046B0AF4A39CB', 'firefox', 'Firefox'],
    ['Brave.4ZQK7WJ3XHB2YV5T6NMLRPCDEA', 'brave', 'Brave'],
    ['AppleInc.AppleMusicWin_nzyj5cx40ttqa!App', 'apple-music', 'Apple Music'],
    ['Microsoft.ZuneVideo_8wekyb3d8bbwe!Microsoft.ZuneVideo', 'movies-tv', 'Movies & TV'],
    ['Maker.Dopamine_0123456789abc!App', 'dopamine', 'Dopamine'],
    ['com.squirrel.TIDAL.TIDAL', 'tidal', 'TIDAL'],
    ['com.deezer.desktop', 'deezer', 'deezer'],
    ['AyuGram.AyuGramDesktop.123', 'ayugramdesktop', 'AyuGramDesktop'],
    ['foobar2000.EXE', 'foobar2000', 'foobar2000'],
    ['', 'player', 'Player'],
  ])('is read from %j', (appId, app, name) => expect(nameApp(appId)).toEqual({ app, name }));
});

describe("a session's position", () => {
  const T = 1_700_000_000_000;
  const timeline = (position, time) => ({
    start: 0,
    end: 300 * TICKS,
    position: position * TICKS,
    updated: dateInTicks(time),
  });
  function watch() {
    const memory = new SessionMemory();
    return (seconds, status, fields) => {
      const session = { appId: 'a', controls: [], status: STATUS[status], timeline: timeline(60, T), ...fields };
      return positionAt(memory.take(session, T + seconds * 1000), T + seconds * 1000);
    };
  }

  it('stands, resumes and speeds up from where it was, when the app leaves its timeline as it is', () => {
    const at = watch();
    expect([at(3, 'playing'), at(8, 'paused'), at(100, 'paused'), at(200, 'playing')]).toEqual([63, 68, 68, 68]);
    expect([at(202, 'playing', { rate: 2 }), at(203, 'changing', { rate: 2 })]).toEqual([70, 72]);
    expect(at(210, 'playing', { timeline: timeline(10, T + 209_000) })).toBe(11);
  });

  it.each([-11_644_473_600_000, T + 3_600_000])('counts from its first sight when its date is %d', (time) => {
    const at = watch();
    expect([0, 5].map((seconds) => at(seconds, 'playing', { timeline: timeline(60, time) }))).toEqual([60, 65]);
  });
});

it('matches each session to one of its own app at most, and finds every track again in any order', () => {
  const session = fc.record({ appId: fc.constantFrom('a', 'b'), track: fc.string() });
  const sessions = fc.uniqueArray(session, { selector: ({ track }) => track });
  const cases = sessions.chain((all) => fc.tuple(fc.shuffledSubarray(all), fc.shuffledSubarray(all)));
  const property = fc.property(cases, ([before, after]) => {
    const known = before.map((one, at) => ({ ...one, pointer: BigInt(at) }));
    const matches = matchSessions(
      known,
      after.map((one, at) => ({ ...one, pointer: BigInt(100 + at) })),
    );
    expect(new Set(matches.filter(Boolean)).size).toBe(matches.filter(Boolean).length);
    for (const [at, one] of after.entries()) {
      if (before.includes(one)) expect(matches[at]).toMatchObject(one);
      else expect(matches[at]?.appId ?? one.appId).toBe(one.appId);
    }
  });
  fc.assert(property, { seed: 1 });
});

describe('the other readers of a file', () => {
  const ME = 'S-1-5-21-1-2-3-1001';
  it.each([
    [`D:P(A;;FA;;;${ME})`, []],
    [`D:(A;ID;FA;;;SY)(A;ID;FA;;;BA)(A;ID;FA;;;${ME})`, []],
    ['D:AI(A;ID;FA;;;BA)(A;ID;0x1200a9;;;BU)(A;ID;0x1301bf;;;AU)', ['Users', 'Authenticated Users']],
    ['D:(A;;FR;;;S-1-5-21-1-2-3-1002)(A;;GR;;;S-1-5-21-1-2-3-1003)', ['another account']],
    ['D:(D;;FA;;;WD)(A;OICIIO;GA;;;BU)(A;;0x100080;;;AU)(A;;FX;;;IU)', []],
    ['D:NO_ACCESS_CONTROL', ['Everyone']],
    ['', ['Everyone']],
  ])('of %j are %j', (list, readers) => expect(strangersIn(list, `D:P(A;;FA;;;${ME})`)).toEqual(readers));
});

it("reads a service's definition back, and no other text", () => {
  const launch = { command: ['C:\\Program Files\\node.exe', 'serve', '--data-dir=C:\\"ä" %x%'], env: { A: 'b\nc' } };
  expect(read(define(launch))).toEqual(launch);
  for (const text of ['', '{}', define(launch).replace('"version": 1', '"version": 2')])
    expect(read(text)).toBeUndefined();
});

it.each([
  ['vEthernet (WSL)', '00:15:5d:00:00:01', false],
  ['VirtualBox Host-Only Network', '08:00:27:00:00:01', false],
  ['Ethernet 2', '0a:00:27:00:00:05', false],
  ['VMware Network Adapter VMnet8', '00:50:56:c0:00:08', false],
  ['OpenVPN Wintun', '00:00:00:00:00:00', false],
  ['vEthernet (External Switch)', '3c:7c:3f:00:00:01', true],
  ['Ethernet 2', '3c:7c:3f:00:00:01', true],
])('ranks the adapter %s (%s) as real: %s', (name, mac, isReal) => {
  const adapter = (address, mac) => [{ address, mac, family: 'IPv4', internal: false }];
  const [first] = lanAddresses({
    [name]: adapter('192.168.56.1', mac),
    'Wi-Fi': adapter('10.0.0.5', 'a4:c3:f0:00:00:01'),
  });
  expect(first).toBe(isReal ? '192.168.56.1' : '10.0.0.5');
});
