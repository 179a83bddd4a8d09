/** Fitting text to a width. The app draws it, so its width can only be reckoned: by the letters of Arial Bold. */

const MOST_CHARACTERS = 200;

/** Widths in ems. The first that matches a letter counts. */
const WIDTHS: [RegExp, number][] = [
  [/\p{Emoji_Presentation}|\ufe0f/u, 1.3],
  [/^[ ,./\\|'’Iijl]/, 0.28],
  [/^[!():;[\]`ft·-]/, 0.34],
  [/^[*r{}]/, 0.39],
  [/^[\d"#$J_aceksvxyz]/, 0.56],
  [/^[EPSVXY]/, 0.67],
  [/^[&ABCDHKNRU]/, 0.73],
  [/^[GOQw]/, 0.78],
  [/^[MmWÆŒæœЖМФШЩЫЮжфшщыю%@]/, 0.9],
  [/^(?![A-Z])\p{Lu}/u, 0.74],
  // Below the scripts of India come Latin, Greek, Cyrillic, Hebrew and Arabic.
  [/^[ -\u08ff]/, 0.62],
];
const WIDE = 1;

const segmenter = new Intl.Segmenter();

const lettersOf = (text: string): string[] => Array.from(segmenter.segment(text), ({ segment }) => segment);

function emsOf(letter: string): number {
  const unaccented = letter.normalize('NFD');
  return WIDTHS.find(([pattern]) => pattern.test(unaccented))?.[1] ?? WIDE;
}

/** Any text as one bounded line, without what XML forbids, what turns the writing round, or towers of accents. */
export function plainLine(text: string): string {
  return text
    .slice(0, MOST_CHARACTERS)
    .replace(/[\p{Cs}\ufffe\uffff\u202a-\u202e\u2066-\u2069]/gu, '')
    .replace(/(\p{M}{3})\p{M}+/gu, '$1')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

export function widthOf(line: string, size: number): number {
  return lettersOf(line).reduce((sum, letter) => sum + emsOf(letter), 0) * size;
}

/** As much of the line's start as fits. */
function headOf(line: string, size: number, width: number): string {
  let room = width / size;
  let head = '';
  for (const letter of lettersOf(line)) {
    room -= emsOf(letter);
    if (room < 0) break;
    head += letter;
  }
  return head;
}

/** The line, with an ellipsis in place of what does not fit. */
export function shorten(line: string, size: number, width: number): string {
  return headOf(line, size, width) === line ? line : `${headOf(line, size, width - size).trimEnd()}…`;
}

/** At most `most` lines, broken at spaces where there are any. */
export function wrap(line: string, size: number, width: number, most: number): string[] {
  const head = headOf(line, size, width);
  if (head === line || most === 1) return line ? [shorten(line, size, width)] : [];
  const space = line.lastIndexOf(' ', head.length);
  const end = space < 0 ? head.length : space;
  return [line.slice(0, end), ...wrap(line.slice(end).trimStart(), size, width, most - 1)];
}
