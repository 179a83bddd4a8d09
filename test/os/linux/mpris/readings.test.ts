/** Readings that are unfinished, cannot be true or hold a secret, as real players were seen, or are reported, to give them. */
import { expect, it } from 'vitest';
import { shareStage } from '../../../support/linux-stage.js';
import { describeWith } from '../../../support/needs.js';
import { countingFrom, metadata } from '../../../support/scripted-player.js';

const status = (word) => ({ PlaybackStatus: ['s', word] });
const SECOND = metadata('Second', { 'mpris:trackid': ['o', '/track/2'], 'mpris:length': ['x', 300e6] });

describeWith('bus')('a reading', () => {
  let [stage, observer] = [];
  shareStage((started) => {
    stage = started;
    observer = started.observer;
  });

  /** Gives a function that lists the frames since, each as the named fields of the active player. */
  function record(...fields) {
    const sent = observer.record();
    const plain = (value) => (typeof value === 'number' ? Math.floor(value / 10) * 10 : value);
    return () => sent().map(({ nowPlaying }) => fields.map((field) => plain(nowPlaying[field])).join(' '));
  }
  /** A command whose goal holds has the player read afresh, and changes nothing. */
  const reread = async (name, action = 'play') => (await observer.command(action, { player: name })).player;

  it("is of one track through Sayonara's new id at every read", async () => {
    let reads = 0;
    const player = await stage.shown('sayonara', {
      Metadata: () => metadata('Song', { 'mpris:trackid': ['o', `/track${reads++}`] }),
    });
    await observer.command('sleep', { afterTrack: true });
    const frames = record('title');
    for (let times = 0; times < 5; times++) await reread('sayonara');
    await observer.command('seekto', { seekTime: 0 });
    expect(await reread('sayonara')).toMatchObject({ playbackState: 'playing' });
    expect([frames().filter(Boolean).length <= 2, observer.state().sleep]).toEqual([true, { afterTrack: true }]);
    player.set({ Metadata: SECOND });
    await expect.poll(() => observer.player('sayonara').playbackState).toBe('paused');
  });

  it('is of another track when a new id starts the same song again', async () => {
    const player = await stage.shown('app');
    await observer.command('sleep', { afterTrack: true });
    player.set({
      Metadata: metadata('Scripted Song', { 'mpris:trackid': ['o', '/track/2'] }),
      Position: countingFrom(0),
    });
    await expect.poll(() => observer.player('app').playbackState).toBe('paused');
  });

  // https://github.com/eonpatapon/mpDris2/issues/169
  it('is taken again where the track should end, since a repeat may come with no signal', async () => {
    const counted = countingFrom(196.8);
    await stage.shown('mpd', { Position: () => ['x', counted()[1] % 200e6] });
    await expect.poll(() => observer.player('mpd').position).toBeLessThan(100);
    expect(observer.player('mpd').position).toBeLessThan(2);
  });

  it('gives one frame for a seek that passes through a pause, as in Celluloid and Parole', async () => {
    const player = await stage.shown('celluloid');
    player.methods.SetPosition = (_, target) => {
      player.set({ ...status('Paused'), Position: countingFrom(target / 1e6) });
      setTimeout(() => player.set(status('Playing')), 50);
    };
    const frames = record('playbackState', 'position');
    const reply = await observer.command('seekto', { seekTime: 100 });
    expect(reply).toMatchObject({ confirmed: true, player: { playbackState: 'playing' } });
    // What was learned from that holds for a seek from elsewhere.
    player.methods.SetPosition('', 150e6);
    await expect.poll(frames).toEqual(['playing 100', 'playing 150']);
  });

  it("gives one frame for Celluloid's next: paused, playing, and only then the track", async () => {
    const player = await stage.shown('celluloid');
    player.methods.Next = () => {
      player.set({ ...status('Paused'), Position: ['x', 0] });
      setTimeout(() => player.set(status('Playing')), 130);
      setTimeout(() => player.set({ Metadata: SECOND }), 150);
    };
    const frames = record('playbackState', 'title', 'duration');
    expect((await observer.command('next')).player).toMatchObject({ playbackState: 'playing', title: 'Second' });
    await expect.poll(frames).toEqual(['playing Second 300']);
  });

  it('gives one frame for a seek after which Clementine first says 0', async () => {
    const player = await stage.shown('clementine');
    const frames = record('position');
    player.change({ Position: ['x', 0] });
    player.seeked(128);
    setTimeout(() => player.change({ Position: countingFrom(128) }), 17);
    await expect.poll(frames).toEqual(['120']);
  });

  it('never puts the position of the last track on the next', async () => {
    const player = await stage.shown('app');
    const frames = record('title', 'position');
    player.set({ Metadata: SECOND });
    await expect.poll(frames).toEqual(['Second 0']);
  });

  // https://github.com/clementine-player/Clementine/issues/5097
  it.each([
    ['a position 100 days past the end', { Position: ['x', 9e12] }],
    ['a position just past the end', { Position: ['x', 900e6] }],
    ['a negative position', { Position: ['x', -60e6] }],
    ['no position', { Position: undefined }],
    ['a length of 0', { Metadata: metadata('Scripted Song', { 'mpris:length': ['x', 0] }) }],
    ['a length short of the position', { Metadata: metadata('Scripted Song', { 'mpris:length': ['x', 200e3] }) }],
    ['a volume of -1', { Volume: ['d', -1] }],
    ['a volume on another scale', { Volume: ['d', 65_535] }],
  ])('keeps the good value against %s', async (_, fault) => {
    const player = await stage.shown('app', { Position: ['x', 43e6] });
    await observer.command('pause');
    player.change(fault);
    expect(await reread('app', 'pause')).toMatchObject({ position: expect.closeTo(43, 0), duration: 200, volume: 0.5 });
  });

  // https://github.com/altdesktop/playerctl/issues/359
  it.each(['from the start', 'after a seek'])('drops a length that a moving position has passed, %s', async (when) => {
    const Metadata = metadata('Long video', {
      'mpris:length': ['x', 30e6],
      'xesam:url': ['s', 'https://video.test/1'],
    });
    const player = await stage.shown('app', { Metadata, Position: countingFrom(when === 'after a seek' ? 5 : 300) });
    player.change({ Position: countingFrom(300) });
    player.seeked(300);
    await expect.poll(() => observer.position('app')).toBeGreaterThanOrEqual(300);
    expect(observer.player('app')).not.toHaveProperty('duration');
    expect(observer.player('app').actions).toContain('seekto');
  });

  // https://github.com/Mastermindzh/tidal-hifi/issues/338
  it.each([
    [`chromium.instance${process.pid}`, 'wavebox'],
    ['wavebox', `chromium.instance${process.pid}`],
  ])('makes one player of %s and %s, under the name of the app', async (first, second) => {
    const players = [await stage.scripted(first)];
    await expect.poll(observer.ids).toHaveLength(1);
    players.push(await stage.scripted(second));
    await stage.shown('later', { Metadata: SECOND });
    await expect.poll(observer.ids).toEqual(['later', 'wavebox']);

    const engine = players[Number(first === 'wavebox')];
    engine.set({ Metadata: metadata('A video in another tab') });
    await expect.poll(observer.ids).toEqual(['chromium', 'later', 'wavebox']);
  });

  it('makes one player of two such names on one connection', async () => {
    const player = await stage.scripted(`chromium.instance${process.pid}`);
    await player.claim('wavebox');
    await expect.poll(observer.ids).toEqual(['wavebox']);
  });

  // https://github.com/flathack/omarchy-tunarchy/issues/11
  it.each(['file.mp3?api_key=madeupkey123', undefined])('holds no secret when the title is %s', async (title) => {
    const url = ['s', 'http://ann:hunter22@nas:8096/Audio/file.mp3?api_key=madeupkey123'];
    await stage.shown('mpv', { Metadata: metadata('', { 'xesam:title': title && ['s', title], 'xesam:url': url }) });
    expect(observer.player('mpv')).toMatchObject({ title: 'file.mp3', url: 'http://nas:8096/Audio/file.mp3' });
    expect(JSON.stringify(observer.state())).not.toMatch(/hunter22|madeupkey/);
  });
});
