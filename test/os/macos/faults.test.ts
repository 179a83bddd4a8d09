/** What real Macs are reported to do, acted out by the stand-in. Commands go in by HTTP, and states out by WebSocket. */
import { setTimeout as delay } from 'node:timers/promises';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { describeWith } from '../../support/needs.js';
import { coverIn, macForTest, serverOn } from './rig.js';
import { PAUSED, PLAYING, STOPPED } from './stand-in/app.js';
import { IINA, MUSIC, SPEAKERS, SPOTIFY } from './stand-in/mac.js';

const CHROME = { bundleId: 'com.google.Chrome', name: 'Chrome' };
const [RED, GREEN, BLUE] = [0, 1, 2].map((lit) => [0, 1, 2].map((channel) => (channel === lit ? 255 : 0)));
const containing = (text) => expect.stringContaining(text);

const colouredTracks = () =>
  Promise.all(
    [RED, GREEN, BLUE].map(async (colour, at) => ({
      ...{ Title: `Track ${at + 1}`, Artist: 'Artist', Duration: 200 },
      cover: await coverIn(colour),
    })),
  );

/** A Mac on which these apps run, and a server that shows them all. `app` is the last. */
async function stage(fields, ...opened) {
  const mac = await macForTest(fields);
  const apps = opened.map((app) => mac.open(app));
  return { mac, apps, app: apps.at(-1), ...(await showing(mac, apps)) };
}

async function showing(mac, apps) {
  const { server, observer } = await serverOn(mac);
  await expect.poll(() => observer.ids().length).toBe(apps.length);
  const shown = (app = apps.at(-1)) => observer.player(app.bundleId);
  const colourOf = async ({ artwork } = shown()) => {
    if (!artwork) return undefined;
    const { channels } = await sharp(await (await fetch(server.url + artwork[0].src)).arrayBuffer()).stats();
    return channels.slice(0, 3).map(({ mean }) => (mean > 127 ? 255 : 0));
  };
  const send = async (action, parameters) =>
    expect(await observer.command(action, parameters)).toMatchObject({ status: 200, confirmed: true });
  return { server, observer, shown, colourOf, send };
}

describeWith('native')('on a Mac', () => {
  it('a library that came in a download loads without a dialog, covers and all', async () => {
    const mac = await macForTest();
    mac.gatekeep(`[ "$2" = '${mac.env.NOWPLAYD_MACOS_LIBRARY}' ]`);
    const { observer, colourOf, send } = await showing(mac, [mac.open({ ...MUSIC, tracks: await colouredTracks() })]);
    await send('nexttrack');
    await expect.poll(colourOf).toEqual(GREEN);
    expect([await observer.source('macos'), mac.dialogs]).toEqual([
      { name: 'macos', status: 'up', using: 'library' },
      0,
    ]);
  });

  it('a browser that plays behind a paused app says why it takes no commands, until it does again', async () => {
    const { mac, apps, observer, shown, send } = await stage({}, CHROME, MUSIC);
    const [chrome, music] = apps;
    music.setState(PAUSED);
    await expect.poll(() => observer.state().nowPlaying.id).toBe(CHROME.bundleId);
    const { notice } = shown(chrome);
    expect(notice).toMatch(/^macOS takes commands only .* pause and play again in Chrome itself first\.$/);
    expect((await observer.command('toggle')).error).toMatchObject({
      code: 'unsupported',
      message: containing(notice),
    });
    expect([music.received, shown(music).notice]).toEqual([[], undefined]);

    mac.elect(chrome);
    await expect.poll(() => shown(chrome).notice).toBeUndefined();
    await send('toggle');
  });

  it('an app that Automation is refused for says so, until a script gets through', async () => {
    const { mac, apps, observer, shown, send } = await stage({ automation: 'denied' }, SPOTIFY, IINA);
    expect((await observer.command('pause', { player: 'spotify' })).error.code).toBe('player_failed');
    await expect.poll(() => shown(apps[0]).notice).toEqual(containing('Privacy & Security > Automation'));
    mac.automation = 'granted';
    await send('pause', { player: 'spotify' });
    await expect.poll(() => shown(apps[0]).notice).toBeUndefined();
  });

  it("an app's volume is read before it is stepped or set, also the first time", async () => {
    const { app, shown, send } = await stage({}, SPOTIFY);
    await send('volumedown', { player: 'spotify' });
    expect(app.volume).toBe(75);
    app.volume = 20;
    await send('setvolume', { player: 'spotify', volume: 0.75 });
    await expect.poll(() => [app.volume, shown().volume]).toEqual([75, 0.75]);
  });

  it('a new title under the old stamp waits for its position', async () => {
    const { app, observer, shown, send } = await stage({}, IINA);
    await send('seekto', { seekTime: 100 });
    await expect.poll(() => shown().position).toBeGreaterThanOrEqual(100);
    const sent = observer.record();
    app.update({ Title: 'Half', Duration: 200 });
    // The gap is the fault.
    await delay(50);
    app.seek(0);
    await expect.poll(() => shown().title).toBe('Half');
    expect(sent().map(({ nowPlaying }) => [nowPlaying.title, nowPlaying.position < 50])).toEqual([['Half', true]]);
  });

  describe('covers', () => {
    it.each([
      ['its own path', undefined],
      ['the global calls', 'empty'],
    ])('that take 3 s hold up no title and no pause of an app that is read by %s', async (_, pathFault) => {
      const { mac, observer, shown, colourOf, send } = await stage(
        { pathFault },
        { ...MUSIC, tracks: await colouredTracks() },
      );
      await expect.poll(colourOf).toEqual(RED);
      mac.coverMs = 3000;
      const sent = observer.record();
      await send('nexttrack');
      await send('nexttrack');
      await send('pause');
      await expect.poll(() => shown().playbackState).toBe('paused');
      expect(sent().map(({ nowPlaying }) => [nowPlaying.title, nowPlaying.playbackState, nowPlaying.artwork])).toEqual([
        ['Track 2', 'playing', undefined],
        ['Track 3', 'playing', undefined],
        ['Track 3', 'paused', undefined],
      ]);
      // The second track's comes first, and is dropped.
      await expect.poll(() => shown().artwork).toBeDefined();
      expect(await colourOf(sent().find(({ nowPlaying }) => nowPlaying.artwork).nowPlaying)).toEqual(BLUE);
    });

    it('are asked for once, and not at all at rest or for a pause', async () => {
      const paused = { state: PAUSED, tracks: await colouredTracks() };
      const { mac, apps, shown, send } = await stage(
        {},
        ...[MUSIC, SPOTIFY, IINA].map((app) => ({ ...app, ...paused })),
      );
      await expect.poll(() => apps.every((app) => shown(app).artwork)).toBe(true);
      await send('play', { player: 'music' });
      await send('pause', { player: 'music' });
      // The passing of time is what is tested: this spans a poll.
      await delay(2200);
      expect(mac.artworkRequests.map(({ route }) => route)).toEqual(Array(3).fill('per-player'));
    });

    it('are asked for again if the app names a track before it has its cover', async () => {
      const { mac, app, colourOf, send } = await stage({}, { ...MUSIC, namesArtwork: false });
      const cover = await coverIn(GREEN);
      mac.artworkRequests = [];
      await send('nexttrack');
      await expect.poll(() => mac.artworkRequests.length).toBeGreaterThan(0);
      app.cover = cover;
      await expect.poll(colourOf).toEqual(GREEN);
    });
  });

  describe('the elected app falls back to the global calls', () => {
    it.each(['silent', 'empty', 'slow'])('while its own path is %s, and comes back with it', async (pathFault) => {
      const { mac, app, shown, colourOf, send } = await stage(
        { pathFault },
        { ...IINA, tracks: await colouredTracks() },
      );
      await send('nexttrack');
      await send('pause');
      await expect.poll(shown).toMatchObject({ title: 'Track 2', playbackState: 'paused' });
      await expect.poll(colourOf).toEqual(GREEN);

      // Only the path can tell a stop from a pause.
      mac.pathFault = undefined;
      app.setState(STOPPED);
      await expect.poll(() => shown().playbackState).toBe('stopped');
    });

    it('for a cover that its own path does not bring, and only then', async () => {
      const { mac, colourOf, send } = await stage(
        { pathFault: 'coverless' },
        { ...IINA, tracks: await colouredTracks() },
      );
      await expect.poll(colourOf).toEqual(RED);
      mac.pathFault = undefined;
      await send('nexttrack');
      await expect.poll(colourOf).toEqual(GREEN);
      expect(mac.artworkRequests.map(({ route }) => route)).toEqual(['per-player', 'global', 'per-player']);
    });

    it.each([
      ['lost', 'Two', ['global']],
      ['unacknowledged', 'Three', ['per-player', 'global']],
    ])('after a command that was %s, which is not sent twice', async (sendFault, title, routes) => {
      const { mac, observer, shown, send } = await stage({ sendFault }, IINA);
      expect((await observer.command('nexttrack')).error.code).toBe('player_timeout');
      await send('nexttrack');
      await expect.poll(() => [shown().title, mac.sendRoutes]).toEqual([title, routes]);
    });

    it('when the per-player calls crash the helper', async () => {
      const { observer, colourOf, send } = await stage(
        { pathFault: 'crash' },
        { ...IINA, tracks: await colouredTracks() },
      );
      await send('nexttrack');
      await expect.poll(colourOf).toEqual(GREEN);
      expect(await observer.source('macos')).toMatchObject({
        using: 'library',
        reason: containing('crash the helper'),
      });
    });

    it('and is not left playing for ever once another is elected', async () => {
      const { mac, observer } = await stage({ pathFault: 'silent' }, IINA);
      mac.open(CHROME);
      await expect.poll(observer.ids).toEqual([CHROME.bundleId]);
    });
  });

  it('an app whose state is unknown, or "seeking", plays as long as it has a rate', async () => {
    const { app, shown, send } = await stage({}, { ...IINA, reportedState: 0 });
    expect(shown().playbackState).toBe('playing');
    await send('pause');
    app.reportedState = 5;
    await send('play');
    await expect.poll(() => [shown().playbackState, app.state]).toEqual(['playing', PLAYING]);
  });

  it('shuffle and repeat are those beside the commands, whatever the info says', async () => {
    const commandOptions = {
      25: { kMRMediaRemoteCommandInfoRepeatMode: 3 },
      26: { kMRMediaRemoteCommandInfoShuffleMode: 1 },
    };
    const { app, shown, send } = await stage({}, { ...IINA, commandOptions });
    await send('toggleshuffle');
    await expect.poll(shown).toMatchObject({ shuffle: true, repeat: 'all' });
    expect(app.info).toMatchObject({ ShuffleMode: 1, RepeatMode: 1 });
  });

  it('an app that ignores commands under the no-launch option obeys, and nothing is launched', async () => {
    const { mac, app, observer, send } = await stage({}, { ...IINA, mindsNoLaunch: true });
    await send('pause');
    await send('play');
    await send('pause');
    mac.notifies = false;
    mac.quit(app);
    expect((await observer.command('play')).error).toBeDefined();
    expect([mac.launched, mac.sendRoutes.length]).toEqual([[], 3]);
  });

  it('where publishing silently fails, the other players are read and commanded all the same', async () => {
    const { mac, server, observer, shown, send } = await stage({ ignoresPerl: true }, MUSIC);
    await server.request('PATCH', '/v1/sessions/radio', { body: { title: 'Ours', isPlaying: true } });
    await expect
      .poll(() => [...mac.helpers.values()].some(({ app }) => app?.info.Title?.startsWith('Ours')))
      .toBe(true);
    await send('pause', { player: 'music' });
    await expect.poll(() => [observer.ids(), shown().playbackState]).toEqual([[MUSIC.bundleId, 'radio'], 'paused']);
  });

  it('outputs are listed, followed and switched, also away from one that has no volume', async () => {
    const { mac, observer, send } = await stage({});
    const system = () => observer.state().system;
    const [television, headphones] = [
      { id: 'AppleHDMI:1 2', name: 'LG TV' },
      { id: 'AA-BB:output', name: 'Kopfhörer 🎧' },
    ];
    const hdmi = mac.plug(television);
    mac.plug({ id: 'BuiltInMicrophoneDevice', name: 'Microphone', streams: [] });
    mac.plug({ id: 'ZoomAudioDevice', name: 'Zoom', canBeDefault: 0 });
    const bluetooth = mac.plug({ ...headphones, volume: 0.25 });
    const outputs = [SPEAKERS, television, headphones];
    await expect.poll(system).toEqual({ volume: 0.5, muted: false, outputs, output: SPEAKERS.id });

    await send('setoutput', { output: 'lg tv' });
    expect(mac.defaultDevice).toBe(hdmi);
    await expect.poll(system).toEqual({ volume: 1, muted: false, fixedVolume: true, outputs, output: television.id });
    expect((await observer.command('volumedown')).error.code).toBe('unsupported');

    await send('nextoutput');
    await send('setvolume', { volume: 0.75 });
    expect([mac.audio[`${bluetooth} outp vmvc 0`], mac.output.volume]).toEqual([0.75, 0.5]);
    mac.unplug(bluetooth);
    await expect
      .poll(system)
      .toEqual({ volume: 0.5, muted: false, outputs: [SPEAKERS, television], output: SPEAKERS.id });

    const again = mac.plug(headphones);
    await expect.poll(() => system().outputs).toEqual(outputs);
    await send('setoutput', { output: headphones.id });
    expect(mac.defaultDevice).toBe(again);
  });
});
