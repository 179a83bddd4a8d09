import type { Sign } from './face.js';
import { ACCENT, BLACK, BRAND, bar, FAINT, fill, INK, icon, KEY, PANEL, picture, SOFT, STRIP, text } from './svg.js';
import { plainLine, shorten, widthOf, wrap } from './text.js';

/** The largest size at which a value fits on one line or, failing that, its lines at the smallest. */
function layOut(value: string, width: number, largest: number, smallest: number): { size: number; lines: string[] } {
  const line = plainLine(value);
  const size = Math.max(Math.min(Math.floor(width / widthOf(line, 1)), largest), smallest);
  return { size, lines: wrap(line, size, width, 2) };
}

export function drawSignOnKey({ icon: name, tone, value = '', label = '', level }: Sign): string {
  const [x, width] = [KEY.width / 2, 132];
  const { size, lines } = layOut(value, width, label ? 28 : 32, 22);
  const lesser = { size: 20, paint: tone === 'lit' ? INK : SOFT };
  const rows = [
    ...lines.map((line) => ({ line, size, paint: tone === 'dim' ? SOFT : INK })),
    ...(label ? [{ line: shorten(plainLine(label), lesser.size, width), ...lesser }] : []),
  ];
  const room = level === undefined ? KEY.height : 128;
  const textHeight = rows.reduce((sum, row) => sum + row.size + 3, 0);
  const iconSize = Math.min(92, room - textHeight - (level === undefined ? 30 : 20));
  const top = (room - iconSize - textHeight) / 2 - (rows.length > 0 ? 2 : 0);
  let y = top + iconSize - 2;
  return picture(
    KEY,
    fill(KEY, tone === 'lit' ? BRAND : PANEL),
    icon(name, x, top + iconSize / 2, iconSize, tone === 'dim' ? FAINT : INK),
    ...rows.map(({ line, ...pen }) => {
      y += pen.size + 3;
      return text(line, { ...pen, x, y: y - 2, anchor: 'middle' });
    }),
    level === undefined ? '' : bar({ x: 16, y: 127, width: 112, height: 7 }, level, ACCENT),
  );
}

export function drawSignOnStrip({ icon: name, tone, value = '', label = '', level }: Sign): string {
  const [x, width] = [66, 126];
  const { size, lines } = layOut(value, width, 30, 18);
  const middle = 53;
  const firstLine = middle + size * 0.36 - ((lines.length - 1) * (size + 2)) / 2;
  const paint = tone === 'dim' ? SOFT : INK;
  return picture(
    STRIP,
    fill(STRIP, BLACK),
    text(shorten(plainLine(label), 16, 176), { x: 14, y: 24, size: 16, paint: SOFT }),
    icon(name, 34, middle, 44, { lit: ACCENT, dim: FAINT, plain: INK }[tone ?? 'plain']),
    ...lines.map((line, at) => text(line, { x, y: firstLine + at * (size + 2), size, paint })),
    level === undefined ? '' : bar({ x: 14, y: 82, width: 172, height: 6 }, level, ACCENT),
  );
}
