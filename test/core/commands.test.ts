import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../src/protocol/limits.js';
import { stage } from './stage.js';

const ignore = async () => {};
const hang = () => new Promise(() => {});

describe('a command', () => {
  it.each([
    ['pause', {}, { playbackState: 'paused' }],
    ['play_pause', {}, { playbackState: 'paused' }],
    ['stop', {}, { playbackState: 'stopped' }],
    ['Next', {}, { title: 'One+' }],
    ['seek', { seekTime: '1:30' }, { position: 90 }],
    ['seek', { seekTime: '50%' }, { position: 150 }],
    ['seek', { seekTime: 9999 }, { position: 299 }],
    ['seek', { seekTime: -5 }, { position: 0 }],
    ['seek', { seekTime: 31 }, { position: 31 }],
    ['seek-forward', {}, { position: 40 }],
    ['seekbackward', { seekOffset: 25 }, { position: 5 }],
    ['seekbackward', { seekOffset: 99 }, { position: 0 }],
    ['setrate', { playbackRate: 1.5 }, { playbackRate: 1.5 }],
    ['toggleshuffle', {}, { shuffle: true }],
    ['cyclerepeat', {}, { repeat: 'all' }],
    ['setvolume', { volume: '40%' }, { volume: 0.4 }],
    ['volumeup', {}, { volume: 0.55 }],
    ['volumedown', { step: 0.9 }, { volume: 0 }],
  ])('%s %j is confirmed by reading back', async (action, parameters, expected) => {
    const { source, send } = await stage();
    source.set('a');
    expect(await send(action, { player: 'a', ...parameters })).toMatchObject({ confirmed: true, player: expected });
  });

  it.each([
    ['pause', {}],
    ['toggle', {}],
    ['next', {}],
    ['seekforward', { seekOffset: 1.2 }],
    ['setvolume', { volume: 0.52 }],
    ['setshuffle', { shuffle: true }],
  ])('%s %j that is ignored is unconfirmed, and is sent once', async (action, parameters) => {
    const { source, sendDuring } = await stage();
    source.set('a');
    source.conduct.a = ignore;
    expect(await sendDuring(1000, action, { player: 'a', ...parameters })).toMatchObject({
      ok: true,
      confirmed: false,
    });
    expect(source.sent).toHaveLength(1);
  });

  it('is confirmed by an effect that comes late', async () => {
    const { source, sendDuring, clock } = await stage();
    source.set('a');
    source.conduct.a = () => clock.after(700, () => source.set('a', { playbackState: 'paused' }));
    expect(await sendDuring(700, 'pause')).toMatchObject({ confirmed: true });
  });

  it('never turns a pause into a toggle', async () => {
    const { source, send } = await stage();
    source.set('a', { playbackState: 'paused', actions: ['play'] });
    source.set('keys', { source: 'mediakeys', playbackState: 'paused', actions: ['toggle'] });
    expect(await send('pause', { player: 'a' })).toMatchObject({ confirmed: true });
    await expect(send('pause', { player: 'keys' })).rejects.toMatchObject({ code: 'unsupported' });
    expect(source.sent).toEqual([]);
  });

  it('is refused where it cannot be done', async () => {
    const { source, send } = await stage();
    await expect(send('play')).rejects.toMatchObject({ code: 'no_player' });
    source.set('a', { live: true });
    source.set('b', { duration: undefined });
    await expect(send('seek', { player: 'a', seekTime: 5 })).rejects.toThrow('does not accept the action "seekto"');
    await expect(send('seek', { player: 'b', seekTime: '5%' })).rejects.toThrow('gives no duration');
    await expect(send('next', { player: 'all' })).rejects.toMatchObject({ code: 'invalid_request' });
    await expect(send('volumeup')).rejects.toThrow('Add player=active');
    expect(source.sent).toEqual([]);
  });

  it("passes on a player's failure", async () => {
    const { source, send } = await stage();
    source.set('a');
    source.conduct.a = () => Promise.reject(new Error('No such method'));
    await expect(send('next')).rejects.toMatchObject({ code: 'player_failed', message: /No such method/ });
  });

  it('mutes a player and brings its volume back', async () => {
    const { source, send } = await stage();
    source.set('a', { volume: 0.7 });
    expect((await send('togglemute', { player: 'a' })).player.volume).toBe(0);
    expect((await send('setmuted', { player: 'a', muted: true })).player.volume).toBe(0);
    expect((await send('togglemute', { player: 'a' })).player.volume).toBe(0.7);
  });

  it('acts on the system output when no player is named', async () => {
    const { source, send } = await stage();
    source.set('a');
    source.setOutput({ volume: 0.98, muted: false });
    await send('volumeup');
    expect(await send('togglemute')).toMatchObject({ system: { volume: 1, muted: true }, player: { volume: 0.5 } });
  });
});

describe('commands to one player', () => {
  it('run in order, each on the result of the last', async () => {
    const { source, send } = await stage();
    source.set('a');
    const replies = await Promise.all(['seekforward', 'seekforward', 'toggle', 'toggle'].map((action) => send(action)));
    expect(replies.at(-1).player).toMatchObject({ position: 50, playbackState: 'playing' });
  });

  it('collapse into the newest seek and volume, but never across another command', async () => {
    const { source, send } = await stage();
    source.set('a');
    const drag = (at) => [send('seek', { seekTime: at * 10 }), send('setvolume', { player: 'a', volume: at / 10 })];
    const replies = await Promise.all([...[1, 2, 3].flatMap(drag), send('next'), ...[4, 5].flatMap(drag)]);
    expect(source.sent.map(({ action, seekTime, volume }) => seekTime ?? volume ?? action).join()).toBe(
      '10,0.3,30,nexttrack,50,0.5',
    );
    expect(replies.every(({ confirmed }) => confirmed)).toBe(true);
  });

  it('do not wait for an effect that cannot be read', async () => {
    const { source, send, clock } = await stage();
    source.set('deck', { actions: ['nextslide'] });
    const replies = Promise.all([send('nextslide'), send('nextslide'), send('nextslide')]);
    await clock.advance(0);
    expect(source.sent).toHaveLength(3);
    await clock.advance(1000);
    expect((await replies).map(({ confirmed }) => confirmed)).toEqual([false, false, false]);
  });

  it('time out without delaying another player, and are not sent later', async () => {
    const { source, send, clock } = await stage();
    source.set('hung');
    source.set('b');
    source.conduct.hung = hang;
    const sendToHung = () => send('toggle', { player: 'hung' }).catch(({ code }) => code);
    const codes = Array.from({ length: LIMITS.waitingCommands + 1 }, sendToHung);
    expect(await sendToHung()).toBe('rate_limited');
    expect(await send('pause', { player: 'b' })).toMatchObject({ confirmed: true });
    await clock.advance(2000);
    expect(new Set(await Promise.all(codes))).toEqual(new Set(['player_timeout']));
    expect(source.sent.map(({ key }) => key)).toEqual(['hung', 'b']);
  });
});

describe('pausing all', () => {
  const statesOf = (hub) => Object.values(hub.state.players).map(({ playbackState }) => playbackState);

  it('is undone by resume for exactly those that it paused, once', async () => {
    const { source, send, hub, active } = await stage();
    source.set('a', { playbackState: 'paused' });
    source.set('b');
    source.set('c');
    source.set('a', { playbackState: 'playing' });
    source.set('c', { playbackState: 'paused' });
    await send('pause', { player: 'ALL' });
    expect([active(), ...statesOf(hub)]).toEqual(['a', 'paused', 'paused', 'paused']);
    await send('resume');
    expect([active(), ...statesOf(hub)]).toEqual(['a', 'playing', 'playing', 'paused']);
    await send('pause', { player: 'b' });
    await send('resume');
    expect(statesOf(hub)).toEqual(['playing', 'paused', 'paused']);
  });

  it('reaches the others when one hangs, and says that it is unconfirmed', async () => {
    const { source, sendDuring, hub } = await stage();
    source.set('hung');
    source.set('b');
    source.conduct.hung = hang;
    expect(await sendDuring(2000, 'pause', { player: 'all' })).toMatchObject({ confirmed: false });
    expect(statesOf(hub)).toEqual(['playing', 'paused']);
  });
});

describe('steps', () => {
  it('add up from what was asked in a player that has only 16 levels', async () => {
    const { source, sendDuring, hub } = await stage();
    source.set('a');
    source.conduct.a = ({ volume }) => source.set('a', { volume: Math.floor(volume * 16) / 16 });
    for (let steps = 0; steps < 7; steps++) await sendDuring(6000, 'volumeup', { player: 'a', step: 0.02 });
    expect(hub.state.nowPlaying.volume).toBe(0.625);
  });

  it.each([
    ['volumeup', { step: 0.01 }, 'volume', 0.9],
    ['seekforward', { seekOffset: 5 }, 'position', 230],
  ])('of a dial are all kept, in two commands, when the player is late: %s', async (action, step, field, end) => {
    const { source, send, clock, hub } = await stage();
    source.set('a', { playbackState: 'paused' });
    source.conduct.a = ({ volume, seekTime }) =>
      clock.after(1200, () => source.set('a', { [field]: volume ?? seekTime }));
    const replies = Array.from({ length: 40 }, () => send(action, { player: 'a', ...step }));
    await Promise.all([...replies, clock.advance(3000)]);
    expect([hub.state.nowPlaying[field], source.sent.length]).toEqual([end, 2]);
  });

  it('start from where somebody else has put the player', async () => {
    const { source, send } = await stage();
    source.set('a');
    await send('volumeup', { player: 'a' });
    await send('seekforward');
    source.set('a', { volume: 0.52, position: 100 });
    await send('volumeup', { player: 'a' });
    expect((await send('seekforward')).player).toMatchObject({ volume: 0.57, position: 110 });
  });
});

describe('a published session', () => {
  it('gets every action as it was asked, whatever it has said of itself', async () => {
    const { source, send } = await stage();
    source.set('a', { source: 'published' });
    await Promise.all(
      ['play', 'seekforward', 'seekforward', 'seekforward', 'toggle', 'pause'].map((action) => send(action)),
    );
    expect(source.sent.map(({ action }) => action).join()).toBe(
      'play,seekforward,seekforward,seekforward,toggle,pause',
    );
  });

  it('that can only stop is stopped by a pause of all', async () => {
    const { source, send } = await stage();
    source.set('a', { source: 'published', actions: ['play', 'stop'] });
    expect(await send('pause', { player: 'all' })).toMatchObject({ player: { playbackState: 'stopped' } });
  });
});

describe('play with no target', () => {
  it('goes to the player that was just stopped, and later to the one that is paused', async () => {
    const { source, send, clock } = await stage();
    source.set('paused', { playbackState: 'paused' });
    source.set('a');
    await send('stop');
    expect((await send('play')).player.id).toBe('a');
    await send('stop');
    await clock.advance(10_000);
    expect((await send('play')).player.id).toBe('paused');
  });
});
