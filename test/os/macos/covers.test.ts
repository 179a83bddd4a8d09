import { setTimeout as delay } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { describeWith } from '../../support/needs.js';
import { coverIn } from './rig.js';
import { BLUE, colouredTracks, GREEN, RED, stage } from './stage.js';
import { PAUSED } from './stand-in/app.js';
import { IINA, MUSIC, SPOTIFY } from './stand-in/mac.js';

describeWith('native')('covers on a Mac', () => {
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
    const { mac, apps, shown, send } = await stage({}, ...[MUSIC, SPOTIFY, IINA].map((app) => ({ ...app, ...paused })));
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
