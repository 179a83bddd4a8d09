import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { expect, it, onTestFinished } from 'vitest';
import { startStage } from '../../../support/linux-stage.js';
import { describeWith } from '../../../support/needs.js';
import { playerNames, witnessOf } from '../../../support/playerctl.js';
import { startServer } from '../../../support/server.js';

describeWith('bus')('a published session on the Linux desktop', () => {
  it('is seen and driven by playerctl, listed once by its server and never by another', async () => {
    const { bus, server, observer, scripted, stop } = await startStage();
    onTestFinished(stop);
    const neighbour = await startServer({ env: bus.env });
    onTestFinished(() => neighbour.stop());

    const cover = await sharp({ create: { width: 300, height: 300, channels: 3, background: 'red' } })
      .png()
      .toBuffer();
    const body = {
      title: 'Episode 1',
      duration: 600,
      position: 42,
      isPlaying: false,
      canNext: true,
      artwork: cover.toString('base64'),
    };
    await server.request('PATCH', '/v1/sessions/podcast', { body });
    const actions = await server.connect('/v1/sessions/podcast/actions');

    const witness = witnessOf(bus, 'nowplayd.podcast');
    await expect.poll(() => witness.title()).toBe('Episode 1');
    expect(await witness.position()).toBe(42);
    const coverWidth = async () =>
      (await sharp(fileURLToPath(await witness.ask('metadata', 'mpris:artUrl'))).metadata()).width;
    await expect.poll(coverWidth).toBe(300);

    await expect.poll(() => observer.player('podcast').actions).toContain('nexttrack');
    await witness.next();
    await witness.seekTo(90);
    await witness.ask('play-pause');
    await expect
      .poll(() => actions.frames.filter(({ type }) => type === 'action'))
      .toMatchObject([{ action: 'nexttrack' }, { action: 'seekto', seekTime: 90 }, { action: 'play' }]);

    // A player that came after the export shows that both servers have had their chance to list that.
    await scripted('later');
    await expect.poll(observer.ids).toEqual(['later', 'podcast']);
    await expect.poll(async () => (await neighbour.get('/v1/players')).map(({ id }) => id)).toEqual(['later']);

    await server.request('DELETE', '/v1/sessions/podcast');
    await expect.poll(() => playerNames(bus)).toEqual(['later']);
  });
});
