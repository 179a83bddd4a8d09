import { type Drawing, ICONS, ring } from '../../client/icons.js';

const SPEAKER = ICONS.volume.solid;

/** The remote's icons, and those that only keys need. */
export const KEY_ICONS = {
  ...ICONS,
  louder: { solid: SPEAKER, line: 'M15.2 12h6M18.2 9v6' },
  quieter: { solid: SPEAKER, line: 'M15.2 12h6' },
  wind: { solid: 'M4 7v10l7-5zM13.5 7v10l7-5z' },
  rewind: { solid: 'M20 7v10l-7-5zM10.5 7v10l-7-5z' },
  timeline: { line: 'M3 12h18', solid: ring(9.5, 12, 2.6) },
  speed: { line: 'M4.7 18a9 9 0 1 1 14.6 0M12 13.5l4-5', solid: ring(12, 13.5, 0.9) },
  headphones: {
    line: 'M4 15v-3a8 8 0 0 1 16 0v3',
    solid: 'M4 14.5h3v5H5.5A1.5 1.5 0 0 1 4 18zM20 14.5h-3v5h1.5A1.5 1.5 0 0 0 20 18z',
  },
} satisfies Record<string, Drawing>;

export type KeyIcon = keyof typeof KEY_ICONS;
