import type { JSX } from 'preact';
import { ICONS } from '../../../../src/client/icons.js';

/** Strokes on the grid of the shared icons. They are apart from those, which every phone downloads. */
const GLYPHS = {
  phones:
    'M9 3h6a2.5 2.5 0 0 1 2.5 2.5v13A2.5 2.5 0 0 1 15 21H9a2.5 2.5 0 0 1-2.5-2.5v-13A2.5 2.5 0 0 1 9 3zM11 17.8h2',
  devices: 'M12 3.2 5 6v5.5c0 4.3 2.8 7.5 7 9.3 4.2-1.8 7-5 7-9.3V6zM9 12l2.2 2.2L15.2 10',
  players: ICONS.note.line,
  sources: 'M9 3v4.5M15 3v4.5M6.5 7.5h11V11a5.5 5.5 0 0 1-11 0zM12 16.5V21',
  overlay:
    'M5 5h14a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2zM6.5 12.5h3v3h-3zM12.5 13h4.5M12.5 15.5H15',
  keys: 'M4.5 4.5h6v6h-6zM13.5 4.5h6v6h-6zM4.5 13.5h6v6h-6zM13.5 13.5h6v6h-6z',
  home: 'M4 11.5 12 4l8 7.5M6 10v10h12V10M10.2 20v-5h3.6v5',
  copy: 'M10.5 9h7A1.5 1.5 0 0 1 19 10.5v8a1.5 1.5 0 0 1-1.5 1.5h-7A1.5 1.5 0 0 1 9 18.5v-8A1.5 1.5 0 0 1 10.5 9zM15 5.8V5.5A1.5 1.5 0 0 0 13.5 4h-7A1.5 1.5 0 0 0 5 5.5v8A1.5 1.5 0 0 0 5.8 14.8',
  download: 'M12 4v11m-4.5-4.5L12 15l4.5-4.5M5 19.5h14',
  up: 'M12 19V5m-5.5 5.5L12 5l5.5 5.5',
};

export function Glyph({ name }: { name: keyof typeof GLYPHS }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={GLYPHS[name]} />
    </svg>
  );
}
