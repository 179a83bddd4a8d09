/**
 * The parts of every picture. The app draws SVG with Qt, which knows little beyond SVG Tiny: no clipping, masks,
 * filters, nested `svg`, style sheets, `rgba()` or `preserveAspectRatio`, and one font family at a time.
 */
import type { Drawing } from '../../client/icons.js';
import type { Cover } from './face.js';
import { KEY_ICONS, type KeyIcon } from './icons.js';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const KEY: Box = { x: 0, y: 0, width: 144, height: 144 };
export const STRIP: Box = { x: 0, y: 0, width: 200, height: 100 };

export const INK = '#ffffff';
export const SOFT = '#c9c7d3';
export const FAINT = '#6e6c7a';
export const ACCENT = '#ff7a59';
export const BLACK = '#000000';
export const BRAND = 'url(#brand)';
export const PANEL = 'url(#panel)';
export const SHADE = 'url(#shade)';

type Attributes = Record<string, string | number | undefined>;

/** `content` is markup, and attributes are not escaped: outside text enters a picture through `text` alone. */
export function tag(name: string, attributes: Attributes, ...content: string[]): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${typeof value === 'number' ? Number(value.toFixed(2)) : value}"`,
  );
  return `<${name}${pairs.join('')}>${content.join('')}</${name}>`;
}

function gradient(id: string, x2: number, ...stops: [offset: number, colour: string, opacity?: number][]): string {
  const marks = stops.map(([offset, colour, opacity]) =>
    tag('stop', { offset, 'stop-color': colour, 'stop-opacity': opacity }),
  );
  return tag('linearGradient', { id, x1: 0, y1: 0, x2, y2: 1 }, ...marks);
}

const GRADIENTS = [
  gradient('brand', 1, [0, ACCENT], [0.55, '#e0357f'], [1, '#6a35d6']),
  gradient('panel', 0, [0, '#26252e'], [1, '#111116']),
  gradient('shade', 0, [0, BLACK, 0], [0.1, BLACK, 0.22], [0.3, BLACK, 0.74], [1, BLACK, 0.9]),
];

export function picture({ width, height }: Box, ...content: string[]): string {
  const spaces = { xmlns: 'http://www.w3.org/2000/svg', 'xmlns:xlink': 'http://www.w3.org/1999/xlink' };
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  return tag('svg', { ...spaces, ...size }, tag('defs', {}, ...GRADIENTS), ...content);
}

export function fill(box: Box, paint: string, opacity?: number): string {
  return tag('rect', { ...box, fill: paint, 'fill-opacity': opacity });
}

export function bar(box: Box, level: number, paint: string): string {
  const rx = box.height / 2;
  const width = Math.max(Math.round(box.width * Math.min(level, 1)), box.height);
  const rail = tag('rect', { ...box, rx, fill: INK, 'fill-opacity': 0.26 });
  return rail + (level > 0 ? tag('rect', { ...box, width, rx, fill: paint }) : '');
}

/** An icon of `size` pixels around a point. */
export function icon(name: KeyIcon, x: number, y: number, size: number, paint = INK): string {
  const { line, fine, solid }: Drawing = KEY_ICONS[name];
  const pen = { fill: 'none', stroke: paint, 'stroke-width': 2, 'stroke-linecap': 'round', 'stroke-linejoin': 'round' };
  return tag(
    'g',
    { transform: `translate(${x - size / 2} ${y - size / 2}) scale(${(size / 24).toFixed(3)})`, ...pen },
    line ? tag('path', { d: line }) : '',
    fine ? tag('path', { d: fine, 'stroke-width': 1.4 }) : '',
    solid ? tag('path', { d: solid, fill: paint }) : '',
  );
}

export interface Pen {
  x: number;
  /** The baseline. */
  y: number;
  size: number;
  paint: string;
  anchor?: 'middle' | 'end';
}

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** @param line Outside text must have been through `plainLine`. */
export function text(line: string, { x, y, size, paint, anchor }: Pen): string {
  const font = { 'font-family': 'Arial', 'font-weight': 'bold', 'font-size': size };
  const escaped = line.replace(/[&<>]/g, (character) => ESCAPES[character] ?? '');
  return line && tag('text', { x, y, ...font, fill: paint, 'text-anchor': anchor }, escaped);
}

/** @param choose `Math.max` fills the box and runs over its edges; `Math.min` keeps all of the cover inside. */
export function image({ uri, width, height }: Cover, box: Box, choose: (...scales: number[]) => number): string {
  const scale = choose(box.width / width, box.height / height);
  const size = { width: width * scale, height: height * scale };
  const corner = { x: box.x + (box.width - size.width) / 2, y: box.y + (box.height - size.height) / 2 };
  return tag('image', { ...corner, ...size, 'xlink:href': uri });
}
