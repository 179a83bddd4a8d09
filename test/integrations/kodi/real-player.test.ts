import { expect, it, onTestFinished } from 'vitest';
import { startStage } from '../../support/linux-stage.js';
import { describeWith } from '../../support/needs.js';
import { colorOf } from '../../support/pictures.js';
import { startMpv } from '../../support/real-players.js';
import { basic, openCard } from './media-card.js';

describeWith('bus', 'mpv')('the media card, with the built server and mpv', () => {
  it('follows the player from its start to its end, and commands it', async () => {
    const { bus, server, stop } = await startStage();
    onTestFinished(stop);
    const card = await openCard(server, server.token);
    const shows = (expected) => expect.poll(() => card.shown).toMatchObject(expected);
    const mpv = await startMpv(bus);
    await shows({ state: 'playing', title: 'Söng One', artist: 'Artist A', duration: 240 });

    await card.next();
    await shows({ title: 'Song Two', cover: expect.any(String) });
    const cover = async () => server.request('GET', card.shown.cover, { token: null, headers: basic(server.token) });
    await expect.poll(async () => colorOf((await cover()).body)).toBe('blue');
    await card.previous();
    await card.pause();
    await card.seek({ minutes: 1, seconds: 30, milliseconds: 500 });
    await shows({ state: 'paused', title: 'Söng One', position: 90 });
    expect(await mpv.witness.playbackState()).toBe('paused');

    await mpv.stop();
    await shows({ state: 'idle' });
  });
});
