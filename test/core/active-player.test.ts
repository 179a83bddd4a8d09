import { describe, expect, it } from 'vitest';
import { markAsEcho } from '../../src/protocol/echo-mark.js';
import { stage } from './stage.js';

const paused = { playbackState: 'paused' };
const stopped = { playbackState: 'stopped' };

describe('the active player', () => {
  it.each([
    ['playing before paused', { a: {}, b: paused }, 'a'],
    ['paused before stopped', { a: stopped, b: paused }, 'b'],
    ['the one that started last', { a: {}, b: {} }, 'b'],
    ['local before a mirror', { a: {}, b: { mirror: true } }, 'a'],
    ['a playing mirror before a paused local one', { a: paused, b: { mirror: true } }, 'b'],
    ['the priority list before recency', { second: {}, first: {}, b: {} }, 'first'],
    ['playing before the priority list', { first: paused, b: {} }, 'b'],
    ['a stopped one that has a track', { a: stopped }, 'a'],
    ['never a stopped one with no metadata', { a: { ...stopped, title: '' } }, undefined],
    ['never an ignored app', { a: paused, noisy: {} }, 'a'],
    ['never the echo of a remote', { a: paused, b: { title: markAsEcho('One') } }, 'a'],
  ])('is %s', async (_, players, expected) => {
    const { source, active } = await stage({ priority: ['FIRST', 'second'], ignore: ['Noisy'] });
    for (const [key, fields] of Object.entries(players)) source.set(key, fields);
    expect(active()).toBe(expected);
  });

  it('is the one that paused last, not one that opened since', async () => {
    const { source, active } = await stage();
    for (const [key, fields] of [['a'], ['b'], ['b', paused], ['a', paused], ['c', paused]]) source.set(key, fields);
    expect(active()).toBe('a');
  });

  it('stays for 10 s after a pause through the server, so that a second toggle resumes it', async () => {
    const { source, active, send, clock, states } = await stage();
    source.set('a');
    source.set('b');
    states.length = 0;
    await send('toggle');
    await clock.advance(9000);
    expect((await send('toggle')).player).toMatchObject({ id: 'b', playbackState: 'playing' });
    expect(states.map(({ nowPlaying }) => nowPlaying.id)).toEqual(['b', 'b']);
    await send('pause');
    await clock.advance(10_000);
    expect(active()).toBe('a');
  });

  it('gives way at once to one that starts after the pause', async () => {
    const { source, active, send } = await stage();
    source.set('a');
    await send('pause');
    source.set('b');
    expect(active()).toBe('b');
  });

  it('is the pinned one until it is unpinned or leaves', async () => {
    const { source, active, send, hub } = await stage();
    source.set('a', paused);
    source.set('b');
    expect(await send('pin', { player: 'A' })).toMatchObject({ pinned: 'a', player: { id: 'a' } });
    expect(active()).toBe('a');
    await send('unpin');
    expect(active()).toBe('b');
    await send('nextplayer');
    expect(hub.state.pinned).toBe('a');
    source.remove('a');
    source.set('a', paused);
    expect([active(), hub.state.pinned]).toEqual(['b', undefined]);
  });
});

describe('ids', () => {
  it('count instances, stay while a player lives, and are safe in a URL', async () => {
    const { source, hub } = await stage();
    const apps = ['mpv', 'mpv', 'a b/c', '..', 'all', '__proto__'];
    for (const [key, app] of apps.entries()) source.set(`${key}`, { app });
    source.remove('0');
    expect(Object.keys(hub.state.players)).toEqual(['mpv-2', 'a-b-c', '-', 'all-2', '__proto__']);
  });

  it('win over apps, and an app means its best instance', async () => {
    const { source, hub } = await stage();
    source.set('1', { app: 'vlc', name: 'VLC media player', ...paused });
    source.set('2', { app: 'vlc', name: 'VLC media player' });
    expect(['VLC', 'vlc media PLAYER', 'active'].map((name) => hub.player(name).id)).toEqual(['vlc', 'vlc-2', 'vlc-2']);
    expect(() => hub.player('mpv')).toThrow('No player is called "mpv". The players are: vlc, vlc-2.');
  });
});

it('follows new preferences at once', async () => {
  const { source, hub, active } = await stage();
  for (const key of ['a', 'b', 'c']) source.set(key);
  hub.prefer({ priority: ['a'], ignore: ['b'] });
  expect([active(), Object.keys(hub.state.players)]).toEqual(['a', ['a', 'c']]);
  hub.prefer({ priority: ['b'], ignore: [] });
  expect(active()).toBe('b');
});
