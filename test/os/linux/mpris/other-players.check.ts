/** `npm run test:players`: the behaviour suite on players that are too large or too slow for every run. */
import { describe } from 'vitest';
import { desktopSuite } from '../../../support/desktop-suite.js';
import { TRACKS } from '../../../support/media.js';

const PLAYERS = [
  { id: 'clementine', settings: ['volume', 'repeat', 'shuffle'] },
  {
    id: 'elisa',
    settings: ['volume'],
    witnessLags: true,
    tracks: TRACKS.map(({ duration }, at) => ({ title: `${at + 1}.flac`, duration })),
  },
  { id: 'haruna', settings: ['volume'], tracks: TRACKS.map(({ title, duration }) => ({ title, duration })) },
  { id: 'parole', settings: ['shuffle'], playsAfterStop: false },
  { id: 'quodlibet', settings: ['volume', 'repeat', 'shuffle'] },
  { id: 'rhythmbox', settings: ['volume', 'repeat', 'shuffle'], repeatModes: ['all', 'off'] },
  { id: 'sayonara', settings: ['volume', 'repeat', 'shuffle'] },
];

for (const player of PLAYERS) describe(`real ${player.id}`, () => desktopSuite(player));
