import { messageOf } from '../../../protocol/errors.js';
import type { Failure, Line } from '../lines.js';

export function say(line: Line): void {
  process.stdout.write(`${JSON.stringify(line)}\n`);
}

/** A function that says a line only if it differs from the last that it said. */
export function sayingChanges(): (line: Line) => void {
  let last = '';
  return (line) => {
    const text = JSON.stringify(line);
    if (text !== last) say(line);
    last = text;
  };
}

export function failureOf(error: unknown): Failure {
  const { code } = error as { code?: unknown };
  return { message: messageOf(error), code: typeof code === 'number' ? code : undefined };
}
