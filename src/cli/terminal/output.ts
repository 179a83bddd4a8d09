/** Everything that a command prints goes through here, so that no title or name can drive the terminal. */
import { commandForTerminal, withCommand } from '../../server/own-command.js';

/** Control characters, line separators, and the marks that reverse the direction of what follows. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu;

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) => (/\s/.test(found) ? ' ' : ''));
}

/** A copy of a server's reply in which every text is printable. */
export function printableCopy<T>(reply: T): T {
  return JSON.parse(JSON.stringify(reply), (_, value) => (typeof value === 'string' ? printable(value) : value));
}

/** One line of JSON that loses nothing: what a terminal would act on is escaped. */
export function jsonLine(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(UNPRINTABLE, (found) => [...found].map(escaped).join(''));
}

/** Prints lines whose outside texts are printable already. */
export function print(...lines: string[]): void {
  // Unlike a write to the stream, this does not fail when the reader of a pipe has gone.
  console.log(lines.join('\n'));
}

/** Our own text, with `nowplayd` spelt as it must be typed in this install. */
export function hint(text: string): string {
  return withCommand(text, printable(commandForTerminal(process.env)));
}

/** One line on standard error. */
export function warn(message: string): void {
  console.error(`nowplayd: ${hint(printable(message))}`);
}

/** Rows in aligned columns. */
export function table(rows: string[][]): string[] {
  const widthOf = (column: number): number => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? [];
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
