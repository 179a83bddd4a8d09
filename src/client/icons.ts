/** The icons that the pages and the Stream Deck plugin share. */
export const ring = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const SPEAKER = 'M4 9.8h3l4-3.6v11.6l-4-3.6H4z';
const LOOP = 'M4 11.5V11a4 4 0 0 1 4-4h12m-3-3 3 3-3 3M20 12.5v.5a4 4 0 0 1-4 4H4m3 3-3-3 3-3';
const TEN = 'M8.6 11.2 10 10.2v5.6M12.6 11.8a1.6 1.6 0 0 1 3.2 0v2.4a1.6 1.6 0 0 1-3.2 0z';
const SCREEN = 'M5 5h14a2 2 0 0 1 2 2v9a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2z';

/** Drawn on a grid of 24: `line` is stroked, `fine` is stroked thinly and `solid` is filled. */
export const ICONS = {
  play: { solid: 'M8 5v14l11.5-7z' },
  pause: { solid: 'M6.8 5.2h2.4v13.6H6.8zM14.8 5.2h2.4v13.6h-2.4z' },
  stop: { solid: 'M6.5 6.5h11v11h-11z' },
  next: { solid: 'M5 6v12l10-6zM18.2 6h.6v12h-.6z' },
  previous: { solid: 'M19 6v12L9 12zM5.2 6h.6v12h-.6z' },
  back: { fine: `M10 4.7A8.5 8.5 0 1 1 4.2 9.6M12.3 2 9.6 4.6l2.7 2.6${TEN}` },
  forward: { fine: `M14 4.7a8.5 8.5 0 1 0 5.8 4.9M11.7 2l2.7 2.6-2.7 2.6${TEN}` },
  shuffle: {
    line: 'M3 7h2c6 0 5 10 11 10h5m-3-3 3 3-3 3M3 17h2c1.5 0 2.5-.6 3.3-1.5M21 7h-5c-1.5 0-2.5.6-3.3 1.5M18 4l3 3-3 3',
  },
  repeat: { line: LOOP },
  repeatOne: { line: LOOP, fine: 'm11 10.8 1.3-.8v4' },
  volume: { solid: SPEAKER, line: 'M15.2 9.3a4 4 0 0 1 0 5.4M18.2 6.5a8 8 0 0 1 0 11' },
  muted: { solid: SPEAKER, line: 'm16 9.5 5 5m0-5-5 5' },
  mixer: { line: `M4 7.5h8m5 0h3M4 16.5h3m5 0h8${ring(14.5, 7.5, 2.5)}${ring(9.5, 16.5, 2.5)}` },
  chapters: { line: 'M9 6.5h11M9 12h11M9 17.5h11', solid: 'M4 6.2h.6v.6H4zM4 11.7h.6v.6H4zM4 17.2h.6v.6H4z' },
  moon: { line: 'M20 14.5A8.4 8.4 0 1 1 9.5 4 8 8 0 0 0 20 14.5z' },
  more: { solid: `${ring(5.5, 12, 0.8)}${ring(12, 12, 0.8)}${ring(18.5, 12, 0.8)}` },
  down: { line: 'm7 10 5 5 5-5' },
  left: { line: 'm14.5 6-6 6 6 6' },
  right: { line: 'm9.5 6 6 6-6 6' },
  close: { line: 'm7 7 10 10M17 7 7 17' },
  check: { line: 'm5 12.5 4.5 4.5L19 7.5' },
  pin: { solid: 'M9 4h6l-.5 6 3 4h-11l3-4z', line: 'M12 14v7' },
  automatic: { line: 'M4 10v4M8 6.5v11M12 3.5v17M16 8v8M20 10.5v3' },
  note: { line: `M9 17.5V6l11-2.5v12${ring(6.5, 17.5, 2.5)}${ring(17.5, 15.5, 2.5)}` },
  info: { line: `${ring(12, 12, 9)}M12 11v5.5m0-8.7v-.1` },
  output: {
    line: `M8 3h8a2 2 0 0 1 2 2v14a2 2 0 0 1-2 2H8a2 2 0 0 1-2-2V5a2 2 0 0 1 2-2z${ring(12, 14.5, 3)}M12 7.4v-.1`,
  },
  headphones: { line: 'M4 17v-4.5a8 8 0 0 1 16 0V17', solid: 'M4.4 14.5h2.4v5H4.4zM17.2 14.5h2.4v5h-2.4z' },
  warning: { line: 'M12 4 2.8 19.5h18.4zM12 10v4.2m0 2.7v.1' },
  offline: {
    line: 'M2.5 9.5a14 14 0 0 1 3-2.1M10 5.9a14 14 0 0 1 11.5 3.6M6 13a9 9 0 0 1 4-2.2m6 .8 2 1.4M9.3 16.3a4.2 4.2 0 0 1 5.4 0M12 19.5v.1M4 3.5 20 20',
  },
  microphone: { line: 'M9 6a3 3 0 0 1 6 0v5a3 3 0 0 1-6 0zM5.5 11a6.5 6.5 0 0 0 13 0M12 17.5V21' },
  camera: { line: 'M5 6.5h8a2 2 0 0 1 2 2v7a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2v-7a2 2 0 0 1 2-2zM15 11l6-3v8l-6-3' },
  share: { line: `${SCREEN}M12 14.5v-6m-2.5 2.3L12 8.5l2.5 2.3M8 21h8` },
  screen: { line: `${SCREEN}M8 21h8` },
  inset: { line: SCREEN, solid: 'M13 12h4v2.2h-4z' },
  hangUp: { solid: 'M3 12.5c5-4.5 13-4.5 18 0l-1.2 2.5-3-1-.3-2.5q-4.5-1.5-9 0L7.2 14l-3 1z' },
} satisfies Record<string, Drawing>;

export interface Drawing {
  line?: string;
  fine?: string;
  solid?: string;
}

export type IconName = keyof typeof ICONS;
