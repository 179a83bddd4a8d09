/** A whole reading shows at once. Only what is visibly unfinished waits, and only until it is finished. */
import { describe, expect, it } from 'vitest';
import { stage } from './stage.js';

const ONE = { settleMs: 250, title: 'One', artist: 'A', duration: 300, position: 30 };
const TWO = { title: 'Two', artist: 'B', duration: 200, position: 0 };

async function playing(fields) {
  const staged = await stage();
  staged.source.set('a', { ...ONE, ...fields });
  staged.states.length = 0;
  return { ...staged, now: () => staged.hub.state.nowPlaying };
}

describe('a track', () => {
  it.each([
    ['with all its fields', {}, TWO],
    ['of the same artist', {}, { ...TWO, artist: 'A' }],
    ['on a radio', { live: true }, { title: 'Two' }],
    ['without an artist, after another such', { artist: undefined }, { ...TWO, artist: undefined }],
  ])('%s shows with no time passing', async (_, first, second) => {
    const { source, now } = await playing(first);
    source.set('a', second);
    expect(now().title).toBe('Two');
  });

  it.each([
    ['its length', { duration: undefined }],
    ['its artist', { artist: undefined }],
    ['its title', { title: undefined }],
    ['its own length', { duration: 300 }],
    ['its own position', { position: 30 }],
    ['to play', { playbackState: 'paused' }],
    ['to have started', { playbackState: 'stopped' }],
    ["its source's word", { unfinished: true }],
  ])('that has yet to get %s shows the moment it has, and at a deadline if it never does', async (_, lack) => {
    const finished = await playing();
    finished.source.set('a', { ...TWO, ...lack });
    await finished.clock.advance(100);
    finished.source.set('a', { ...TWO, playbackState: 'playing', unfinished: false });
    expect(finished.states).toMatchObject([{ nowPlaying: { ...TWO, playbackState: 'playing' } }]);

    const unfinished = await playing();
    unfinished.source.set('a', { ...TWO, ...lack });
    await unfinished.clock.advance(600);
    expect(unfinished.states).toHaveLength(1);
  });

  it('is read again while it is held, since its last step may come with no signal', async () => {
    const { source, clock, now } = await playing();
    source.set('a', { ...TWO, duration: undefined });
    source.players.refresh = async () => void source.set('a', TWO);
    await clock.advance(5);
    expect(now()).toMatchObject({ title: 'Two', duration: 200 });
  });
});

describe('a doubt', () => {
  it('that came to nothing is let go: tracks of one length', async () => {
    const { source, clock, now } = await playing();
    source.set('a', { title: 'Two', position: 0 });
    await clock.advance(5000);
    source.set('a', { title: 'Three', position: 0 });
    expect(now().title).toBe('Three');
  });

  it('that was borne out is heeded: an artist that follows the title', async () => {
    const { source, clock, states } = await playing();
    for (const [title, artist, duration] of [
      ['Two', 'B', 200],
      ['Three', 'C', 100],
    ]) {
      source.set('a', { title, duration, position: 0 });
      await clock.advance(100);
      source.set('a', { artist });
      await clock.advance(5000);
    }
    expect(states.map(({ nowPlaying }) => nowPlaying.title + nowPlaying.artist)).toEqual(['TwoA', 'TwoB', 'ThreeC']);
  });

  it('holds only the first two pauses of a player that never pauses in passing', async () => {
    const { source, clock, now } = await playing({ pausesBetweenTracks: 'perhaps' });
    const atOnce = [];
    for (let pauses = 0; pauses < 4; pauses++) {
      source.set('a', { playbackState: 'paused' });
      atOnce.push(now().playbackState === 'paused');
      await clock.advance(70);
      expect(now().playbackState).toBe('paused');
      await clock.advance(50);
      source.set('a', { playbackState: 'playing' });
    }
    expect(atOnce).toEqual([false, false, true, true]);
  });
});

it('a stop that loads the first track again, as in Totem, shows only when that has its name', async () => {
  const { source, clock, sendDuring, states } = await playing();
  source.conduct.a = () => {
    source.set('a', { playbackState: 'paused', title: undefined, artist: undefined, position: 0 });
    clock.after(30, () => source.set('a', TWO));
  };
  expect(await sendDuring(30, 'stop')).toMatchObject({ confirmed: true });
  expect(states).toMatchObject([{ nowPlaying: { ...TWO, playbackState: 'paused' } }]);
});

it('a pause that is asked for between two tracks is not taken for done', async () => {
  const { source, clock, sendDuring, now } = await playing();
  source.set('a', { ...TWO, playbackState: 'paused' });
  clock.after(130, () => source.set('a', { playbackState: 'playing' }));
  expect(await sendDuring(200, 'pause')).toMatchObject({ confirmed: true });
  expect([now().title, now().playbackState, source.sent.length]).toEqual(['Two', 'paused', 1]);
});
