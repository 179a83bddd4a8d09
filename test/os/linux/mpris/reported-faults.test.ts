/** A scripted player replays what users of other MPRIS clients have reported. Each test cites its report. */
import { setTimeout as delay } from 'node:timers/promises';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { shareStage } from '../../../support/linux-stage.js';
import { describeWith } from '../../../support/needs.js';
import { abilities, busError, countingFrom, metadata } from '../../../support/scripted-player.js';

const PAUSED = { PlaybackStatus: ['s', 'Paused'] };

describeWith('bus')('faults that others have reported', () => {
  let [stage, observer] = [];
  shareStage((started) => {
    stage = started;
    observer = started.observer;
  });

  const withTags = (fields) => ({ Metadata: metadata('Scripted Song', fields) });

  // https://github.com/altdesktop/playerctl/issues/30
  it('seeks by distance when the track id is no object path', async () => {
    const player = await stage.shown('spotify', {
      ...PAUSED,
      ...withTags({ 'mpris:trackid': ['s', 'spotify:track:4uLU6h'] }),
    });
    expect(await observer.command('seekto', { seekTime: 100 })).toMatchObject({
      confirmed: true,
      player: { position: 100 },
    });
    expect(player.commands()).toEqual([['Seek', 70e6]]);
  });

  it('gives no position for a player that stays at zero, and still skips forward', async () => {
    const player = await stage.shown('spotify', {
      Position: ['x', 0],
      ...withTags({ 'mpris:trackid': ['s', 'spotify:track:4'] }),
    });
    await expect.poll(() => observer.player('spotify').position).toBeUndefined();
    expect((await observer.command('seekto', { seekTime: 100 })).error.code).toBe('unsupported');
    expect(await observer.command('seekforward', { seekOffset: 25 })).toMatchObject({ ok: true, confirmed: false });
    expect(player.commands()).toEqual([['Seek', 25e6]]);
  });

  // https://github.com/altdesktop/playerctl/issues/234 and /190
  it('takes a length and a position of any numeric type', async () => {
    const types = ['t', 'i', 'u', 'd', 's'];
    const typed = (type, number) => [type, type === 's' ? String(number) : number];
    await Promise.all(
      types.map((type) =>
        stage.shown(type, {
          ...PAUSED,
          Position: typed(type, 12e6),
          ...withTags({ 'mpris:length': typed(type, 215e6) }),
        }),
      ),
    );
    for (const type of types) expect(observer.player(type)).toMatchObject({ position: 12, duration: 215 });
  });

  it('loses only the field that is bad, even if that makes GetAll fail', async () => {
    const Position = () => {
      throw busError('NotSupported');
    };
    await stage.shown('spotify', { Position, PlaybackStatus: ['s', 'Paused'], Volume: ['as', ['loud']] });
    const player = observer.player('spotify');
    expect(player).toMatchObject({ title: 'Scripted Song', duration: 200, playbackState: 'paused' });
    expect([player.position, player.volume]).toEqual([undefined, undefined]);
  });

  // https://github.com/altdesktop/playerctl/issues/109 and https://github.com/ErikReider/SwayNotificationCenter/issues/241
  it('gives a typed error for a method that the player never answers, sends no equivalent, and carries on', async () => {
    const player = await stage.shown('mpd', {}, { PlayPause: () => new Promise(() => {}) });
    expect(await observer.command('toggle')).toMatchObject({ status: 504, error: { code: 'player_timeout' } });
    expect(player.commands()).toEqual([['PlayPause']]);
    expect(await observer.command('pause')).toMatchObject({ confirmed: true });
    expect(player.commands()).toEqual([['PlayPause'], ['Pause']]);
  });

  it('uses an equivalent for a method that the player does not know, and gives a typed error if there is none', async () => {
    const player = await stage.shown('mpd', {}, { PlayPause: () => Promise.reject(busError('UnknownMethod')) });
    expect(await observer.command('toggle')).toMatchObject({ confirmed: true, player: { playbackState: 'paused' } });
    expect(await observer.command('next')).toMatchObject({ status: 502, error: { code: 'player_failed' } });
    expect(player.commands()).toEqual([['PlayPause'], ['Pause'], ['Next']]);
  });

  // https://github.com/Spotifyd/spotifyd/issues/668
  it.each([
    ['Stopped', 'active'],
    ['Paused', 'active'],
    ['Paused', 'all'],
  ])('sends pause to a player that says %s while its position moves, as %s', async (status, target) => {
    const Pause = () => void player.change({ Position: ['x', 31.5e6] });
    const player = await stage.shown(
      'spotifyd',
      { PlaybackStatus: ['s', status], Position: countingFrom(30) },
      { Pause },
    );
    expect(await observer.command('pause', { player: target })).toMatchObject({ confirmed: true });
    expect(player.commands()).toEqual([['Pause']]);
  });

  // https://github.com/Jas-SinghFSU/HyprPanel/issues/573
  it('holds a position that rises while paused', async () => {
    await stage.shown('firefox', { ...PAUSED, Position: countingFrom(11) });
    const before = observer.position('firefox');
    await delay(2000);
    expect((await observer.command('pause')).player.position).toBe(before);
  });

  // https://github.com/qtile/qtile/pull/4944
  it('leaves out a missing position, a missing length and empty texts', async () => {
    const fields = { 'mpris:length': undefined, 'xesam:artist': ['as', ['']], 'xesam:album': ['s', ''] };
    await stage.shown('firefox', {
      Position: undefined,
      ...withTags({ ...fields, 'xesam:url': ['s', 'https://video.test/'] }),
    });
    const { title, position, duration, live, artist, album } = observer.player('firefox');
    expect({ title, position, duration, live, artist, album }).toEqual({ title: 'Scripted Song' });
  });

  // https://github.com/altdesktop/playerctl/issues/360
  it('skips by SetPosition, since a browser chooses the distance of Seek', async () => {
    const player = await stage.shown('chromium', PAUSED);
    expect((await observer.command('seekforward', { seekOffset: 100 })).player.position).toBe(130);
    expect(player.commands()).toEqual([['SetPosition', '/track/1', 130e6]]);
  });

  // https://github.com/caelestia-dots/shell/pull/1648
  it('takes the largest length for a live stream', async () => {
    await stage.shown('chromium', withTags({ 'mpris:length': ['x', 2n ** 63n - 1n] }));
    expect(observer.player('chromium').live).toBe(true);
    expect(observer.player('chromium')).not.toHaveProperty('duration');
  });

  // https://github.com/Andbal23/dynamic-music-pill/issues/144
  it('hides a browser that lingers with nothing to play, until it plays again', async () => {
    const player = await stage.shown('chromium');
    const sent = observer.record();
    player.set({ PlaybackStatus: ['s', 'Stopped'], Metadata: ['a{sv}', []], ...abilities(false) });
    await expect.poll(observer.ids).toEqual([]);
    expect(sent().map(({ nowPlaying }) => nowPlaying.playbackState)).toEqual(['none']);
    player.set({ PlaybackStatus: ['s', 'Playing'], Metadata: metadata('Again'), ...abilities(true) });
    await expect.poll(() => observer.player('chromium')?.title).toBe('Again');
  });

  // https://github.com/ErikReider/SwayNotificationCenter/issues/314 and https://github.com/Alexays/Waybar/issues/3107
  it('never lists playerctld, beside a player or after it', async () => {
    const proxy = await stage.scripted('playerctld');
    const player = await stage.shown('mpv');
    expect(observer.ids()).toEqual(['mpv']);
    player.quit();
    await expect.poll(() => observer.state().nowPlaying.playbackState).toBe('none');
    expect(proxy.calls).toEqual([]);
  });

  // https://github.com/pop-os/cosmic-applets/pull/650 and https://github.com/end-4/dots-hyprland/pull/3002
  it.each([
    ['its process', 'Some tab', { 'kde:pid': ['i', process.pid] }],
    ['its title', 'Scripted Song - VideoSite', {}],
  ])(
    "shows Plasma's bridge in place of a browser that it matches by %s, only while it speaks",
    async (_, title, pid) => {
      const BRIDGE = 'plasma-browser-integration';
      const browser = await stage.shown('firefox.instance_1_379', { Metadata: metadata(title) });
      const speaking = withTags({ 'mpris:trackid': ['o', '/org/kde/plasma/browser_integration/1337'], ...pid });
      const bridge = await stage.shown(BRIDGE, speaking);
      expect(observer.ids()).toEqual([BRIDGE]);

      const sent = observer.record();
      browser.set({ Metadata: metadata('Next song - VideoSite') });
      bridge.set({ Metadata: metadata('Next song', pid) });
      await expect.poll(() => observer.player(BRIDGE).title).toBe('Next song');
      expect(sent().flatMap(({ players }) => Object.keys(players))).not.toContain('firefox');

      bridge.set({ PlaybackStatus: ['s', 'Stopped'], Metadata: ['a{sv}', []], ...abilities(false) });
      await expect.poll(observer.ids).toContain('firefox');
      bridge.set({ PlaybackStatus: ['s', 'Playing'], Metadata: metadata('Next song', pid), ...abilities(true) });
      await expect.poll(observer.ids).toEqual([BRIDGE]);
      bridge.quit();
      await expect.poll(observer.ids).toEqual(['firefox']);
    },
  );

  // https://github.com/GSConnect/gnome-shell-extension-gsconnect/issues/759
  it.each(['GSConnect.XiaomiAmazonKindle', 'kdeconnect.mpris_4f1c'])(
    'ranks the mirror %s below a local player',
    async (name) => {
      const local = await stage.shown('mpv');
      const mirror = await stage.shown(name);
      await observer.command('pause');
      expect([local.commands(), mirror.commands()]).toEqual([[['Pause']], []]);
    },
  );

  // https://github.com/elementary/panel-sound/issues/279
  // https://github.com/JasonLG1979/gnome-shell-extension-mpris-indicator-button/issues/56
  it("shows the track without a cover when that exists only in the player's sandbox", async () => {
    await stage.shown(
      'chromium',
      withTags({ 'mpris:artUrl': ['s', `file://${stage.bus.dir}/.com.google.Chrome.Ajm3fW`] }),
    );
    const { player } = await observer.command('pause');
    expect([player.title, player.artwork]).toEqual(['Scripted Song', undefined]);
  });

  // https://github.com/hoyon/mpv-mpris/issues/112
  it('serves a cover that came as base64 by a URL', async () => {
    const png = await sharp({ create: { width: 200, height: 200, channels: 3, background: 'red' } })
      .png()
      .toBuffer();
    await stage.shown('mpv', withTags({ 'mpris:artUrl': ['s', `data:image/png;base64,${png.toString('base64')}`] }));
    await expect.poll(() => observer.player('mpv').artwork?.at(-1)).toMatchObject({ sizes: '200x200' });
    expect((await fetch(stage.server.url + observer.player('mpv').artwork[0].src)).status).toBe(200);
    expect(JSON.stringify(observer.state())).not.toContain('base64');
  });
});
