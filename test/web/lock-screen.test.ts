import { describe, expect, it } from 'vitest';
import { lockScreenActions } from '../../web/src/remote/lock-screen/lock-screen-actions.js';
import { echoProblem } from '../../web/src/remote/lock-screen/own-echo.js';

const WEBKIT = 'AppleWebKit/605.1.15 (KHTML, like Gecko)';
const IPHONE = `Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) ${WEBKIT}`;
const AGENTS = {
  'Safari on an iPhone': `${IPHONE} Version/17.5 Mobile/15E148 Safari/604.1`,
  'Chrome on an iPhone': `${IPHONE} CriOS/126.0 Mobile/15E148 Safari/604.1`,
  'Safari on an iPad': `Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) ${WEBKIT} Version/17.5 Safari/605.1.15`,
  'Chrome on Android': 'Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/126.0 Mobile Safari/537.36',
  'Firefox on Android': 'Mozilla/5.0 (Android 14; Mobile; rv:128.0) Gecko/128.0 Firefox/128.0',
};

describe('lockScreenActions', () => {
  const TRACKS = ['pause', 'nexttrack', 'previoustrack', 'seekto'];
  const ALL = [...TRACKS, 'seekforward', 'seekbackward'];
  const LAST = ALL.filter((action) => action !== 'nexttrack');

  it.each([
    ['Safari on an iPhone', 240, ALL, TRACKS],
    ['Chrome on an iPhone', 240, ALL, TRACKS],
    ['Safari on an iPad', undefined, ALL, TRACKS],
    ['Safari on an iPhone', 3600, ALL, ALL],
    ['Safari on an iPhone', 240, LAST, LAST],
    ['Chrome on Android', 240, ALL, ALL],
    ['Firefox on Android', 240, ALL, ALL],
  ])('in %s, for %s seconds with %j', (agent, duration, actions, expected) => {
    expect(lockScreenActions({ duration, actions: [...actions, 'setrate'] }, AGENTS[agent])).toEqual(expected);
  });
});

describe('echoProblem', () => {
  const MPV = { id: 'mpv', app: 'mpv', playbackState: 'playing', title: 'One', duration: 240 };
  const TAB = { ...MPV, id: 'firefox', app: 'firefox' };
  const stateOf = (...players) => ({
    nowPlaying: players[0],
    players: Object.fromEntries(players.map((one) => [one.id, one])),
  });

  it.each([
    [
      "a stock title and the track's length",
      MPV,
      [{ ...TAB, title: 'Firefox is playing media' }, MPV],
      'private window',
    ],
    ["a stock title in the music's own place", TAB, [{ ...TAB, title: 'Firefox is playing media' }], 'private window'],
    ["the loss of a browser's music", TAB, [MPV], 'same browser'],
  ])('knows the remote by %s', (_, mirrored, players, reason) => {
    expect(echoProblem(mirrored, stateOf(...players))).toContain(reason);
  });

  it.each([
    ['the same track', TAB, [TAB]],
    ['a next track of the same length', MPV, [{ ...MPV, title: 'Two' }]],
    ['another player with a length of its own', MPV, [{ ...TAB, duration: 95 }, MPV]],
    ['another player that names an artist', MPV, [{ ...TAB, artist: 'Someone' }, MPV]],
    ['another player with no length', { ...MPV, duration: undefined }, [{ ...TAB, duration: undefined }]],
  ])('is not misled by %s', (_, mirrored, players) => {
    expect(echoProblem(mirrored, stateOf(...players))).toBeUndefined();
  });
});
