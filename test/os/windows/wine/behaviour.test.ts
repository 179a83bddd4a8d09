import { afterAll, describe } from 'vitest';
import { behaviourSuite } from '../../../support/behaviour-suite.js';
import { picture } from '../../../support/pictures.js';
import { setUp } from './stage.js';

const TRACKS = [
  { title: 'Ünïcödé 日本語 🎵', artist: 'Ann', album: 'One', duration: 300, colour: [255, 0, 0] },
  { title: 'Second', artist: 'Bob', album: 'Two', duration: 240, colour: [0, 255, 0] },
  { title: 'Third', artist: 'Cat', album: 'Three', duration: 200, colour: [0, 0, 255] },
];

describe('a media session', () => {
  let stage: Awaited<ReturnType<typeof setUp>>;
  afterAll(() => stage?.stop());

  async function start() {
    const withCover = async ({ colour: [r, g, b], ...track }) => ({ ...track, cover: await picture({ r, g, b }) });
    const tracks = await Promise.all(TRACKS.map(withCover));
    stage = await setUp();
    // A timeline need not begin at zero.
    const app = stage.desktop.open('Spotify.exe', tracks, { start: 1000 });
    const witness = {
      playbackState: () => app.status,
      title: () => app.track.title,
      position: () => app.position(),
      play: () => app.obey('play'),
      pause: () => app.obey('pause'),
      next: () => app.obey('next'),
      seekTo: (position) => app.set({ position }),
      repeat: () => app.repeat,
      shuffle: () => app.shuffle,
      rate: () => app.rate,
    };
    return { server: stage.server, witness };
  }

  behaviourSuite({ start, id: 'spotify', tracks: TRACKS, settings: ['repeat', 'shuffle', 'rate'] });
});
