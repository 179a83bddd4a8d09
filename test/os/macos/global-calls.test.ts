import { expect, it } from 'vitest';
import { describeWith } from '../../support/needs.js';
import { colouredTracks, GREEN, RED, stage } from './stage.js';
import { STOPPED } from './stand-in/app.js';
import { CHROME, IINA } from './stand-in/mac.js';

describeWith('native')('the elected app falls back to the global calls', () => {
  it.each(['silent', 'empty', 'slow'])('while its own path is %s, and comes back with it', async (pathFault) => {
    const { mac, app, shown, colourOf, send } = await stage({ pathFault }, { ...IINA, tracks: await colouredTracks() });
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
      reason: expect.stringContaining('crash the helper'),
    });
  });

  it('and is not left playing for ever once another is elected', async () => {
    const { mac, observer } = await stage({ pathFault: 'silent' }, IINA);
    mac.open(CHROME);
    await expect.poll(observer.ids).toEqual([CHROME.bundleId]);
  });
});
