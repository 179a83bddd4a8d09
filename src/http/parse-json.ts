/** JSON as people and templates write it. What has one plain meaning is read; the rest is refused by cause and place. */
import { type ParseErrorCode, printParseErrorCode, visit } from 'jsonc-parser';
import { NowplaydError } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';

/** A text in quotes, which is passed over; a comment or Markdown's fence; a space that JSON lacks; or a word as Python writes it. */
const LOOSE_PARTS =
  /"[^"\\]*(?:\\.[^"\\]*)*"?|(?:\/\/|#|```).*|\/\*[\s\S]*?(?:\*\/|$)|[^\S \t\r\n]+|\u200b|\b(?:True|False|None)\b/g;
const TRAILING_COMMAS = /("[^"\\]*(?:\\.[^"\\]*)*"?)|,(?=\s*[\]}])/g;
const PYTHON_WORDS: Record<string, string> = { True: 'true', False: 'false', None: 'null' };

/** By how the faulty part starts. No cause quotes the text, which may hold a secret. */
const SLIPS: [start: RegExp, cause: string][] = [
  [/^(nan|-?inf(inity)?|undefined)\b/i, 'JSON has no NaN, Infinity or undefined. Write null, or leave the field out'],
  [/^['`‘’“”„«»]/, 'names and texts need plain double quotes'],
  [/^\\/, 'a backslash stands outside a text. Remove the extra escaping'],
  [/^\/\*/, 'a comment is never closed'],
];

/** The character before the fault, and the faulty one. */
const IN_NUMBER = /^(\d[^\s"\]}]|.[+.\d-])/s;

const CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'names and texts need plain double quotes, and a quote inside a text must be \\"',
  PropertyNameExpected: 'a name in double quotes is expected',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma or a closing bracket is missing',
  EndOfFileExpected: 'more follows after the end',
  UnexpectedEndOfString: 'a text is not closed on its line. Write a line break as \\n',
  InvalidUnicode: 'a text has \\u without four hex digits. Write a backslash as \\\\',
  InvalidEscapeCharacter: 'a text has an unknown escape. Write a backslash as \\\\',
  InvalidCharacter: 'a text has a control character. Write a tab as \\t',
};

export function refuseIfTooMany(values: number): void {
  if (values > LIMITS.bodyValues)
    throw new NowplaydError('too_large', `The body has over ${LIMITS.bodyValues} values.`);
}

function countValues(text: string): number {
  let count = 0;
  let inString = false;
  for (let at = 0; at < text.length && count <= LIMITS.bodyValues; at++) {
    const char = text[at];
    if (char === '"') inString = !inString;
    else if (char === '\\') at++;
    else if (!inString && (char === ',' || char === '[' || char === '{')) count++;
  }
  return count;
}

/** Undefined for what is not JSON. The parser's own message would quote the text. */
function parseStrictly(text: string): unknown {
  refuseIfTooMany(countValues(text));
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The same in strict JSON, with everything at its old offset. */
function tidy(text: string): string {
  let parts = 0;
  const tidyPart = (part: string): string => {
    // A value may bring a name and a comment along.
    refuseIfTooMany(++parts / 3);
    const isKept = part.startsWith('"') || (part.startsWith('/*') && !part.endsWith('*/'));
    return isKept ? part : (PYTHON_WORDS[part] ?? ' '.repeat(part.length));
  };
  const plain = text.replace(LOOSE_PARTS, tidyPart);
  // A quote in a comment may have hidden values from the first count.
  refuseIfTooMany(countValues(plain));
  return plain.replace(TRAILING_COMMAS, (_, quoted?: string) => quoted ?? ' ');
}

function placeOf(text: string, offset: number): string {
  let line = 1;
  let lineStart = 0;
  for (let at = 0; at < offset; at++) {
    if (text[at] !== '\n' && (text[at] !== '\r' || text[at + 1] === '\n')) continue;
    line++;
    lineStart = at + 1;
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}

function causeOf(code: ParseErrorCode, text: string, offset: number): string {
  const rest = text.slice(offset);
  if (rest === '') return 'it ends too soon';
  const slip = SLIPS.find(([start]) => start.test(rest));
  if (!slip && text.slice(0, offset).trim() === '') return 'it does not start with a bracket';
  if (!slip && IN_NUMBER.test(text.slice(Math.max(offset - 1, 0), offset + 1).padStart(2))) {
    return 'a number is not written as JSON has it, such as 0.5. Times and percentages need double quotes';
  }
  return slip?.[1] ?? CAUSES[printParseErrorCode(code)] ?? 'a bracket does not match';
}

/** Whether the text sets out to be a JSON object or list, also if something stands before that. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(['"]?\[|\/[/*]|#)|^[^={]*\{/.test(text);
}

/**
 * Takes comments, trailing commas, spaces of any kind and Python's `True`, `False` and `None`.
 * @param what What an error calls the text, such as `body`.
 */
export function parseJson(text: string, what: string): unknown {
  const strict = parseStrictly(text);
  if (strict !== undefined) return strict;
  const refusal = (detail: string) => new NowplaydError('invalid_request', `The ${what} is not valid JSON${detail}.`);
  try {
    const tidied = tidy(text);
    const value = parseStrictly(tidied);
    if (value !== undefined) return value;
    visit(tidied, {
      onError(code, offset) {
        throw refusal(` at ${placeOf(text, offset)}: ${causeOf(code, tidied, offset)}`);
      },
    });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  // The search for the place ran out of stack.
  throw refusal(', and is too deeply nested or escaped to say where');
}
