/**
 * Values as people and button boxes send them: `40%`, `1:30`, `True`, `0,5`. Nothing is coerced blindly, since an empty
 * text read as 0 would silence the volume.
 */
import { z } from 'zod';
import { quote } from './errors.js';

type Scalar = string | number | boolean;

const KINDS = { string: z.string(), number: z.number(), boolean: z.boolean() };

/**
 * A schema that reads a scalar with `read`, and refuses with `hint` where that gives nothing.
 * @param usual The kind that the API documents list first, and so show in their examples.
 */
export function looseValue<T>(
  hint: string,
  read: (text: string) => T | undefined,
  usual: keyof typeof KINDS = 'number',
): z.ZodType<T, Scalar> {
  return z
    .union([...new Set([KINDS[usual], ...Object.values(KINDS)])], { error: hint })
    .transform((input, context) => {
      const text = String(input).trim();
      const value = text.length > 256 ? undefined : read(text);
      if (value !== undefined) return value;
      context.addIssue({ code: 'custom', message: `${hint}, not ${quote(text)}` });
      return z.NEVER;
    })
    .describe(`${hint.charAt(0).toUpperCase()}${hint.slice(1)}.`);
}

function readNumber(text: string): number | undefined {
  // A comma before three digits could as well be a thousands separator, so that is refused.
  const plain = text.replace(/^(-?\d+),(\d{1,2})$/, '$1.$2');
  const value = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

function readPercent(text: string): number | undefined {
  const value = text.endsWith('%') ? readNumber(text.slice(0, -1).trim()) : undefined;
  return value === undefined ? undefined : value / 100;
}

function readSeconds(text: string): number | undefined {
  const clock = /^(?:(\d{1,6}):(?=[0-5]?\d:))?(\d{1,6}):([0-5]?\d(?:\.\d+)?)$/.exec(text);
  if (!clock) return readNumber(text.replace(/(?<=\d) ?s$/, ''));
  return Number(clock[1] ?? 0) * 3600 + Number(clock[2]) * 60 + Number(clock[3]);
}

function within(value: number | undefined, min: number, max: number): number | undefined {
  return value !== undefined && value >= min && value <= max ? value : undefined;
}

export function looseNumber(min: number, max: number): z.ZodType<number, Scalar> {
  return looseValue(`give a number from ${min} to ${max}`, (text) => within(readNumber(text), min, max));
}

export function looseInteger(min: number, max: number): z.ZodType<number, Scalar> {
  return looseValue(`give a whole number from ${min} to ${max}`, (text) => {
    const value = within(readNumber(text), min, max);
    return Number.isInteger(value) ? value : undefined;
  });
}

export function looseChoice<const T extends string>(choices: readonly T[]): z.ZodType<T, Scalar> {
  const read = (text: string): T | undefined => choices.find((choice) => choice === text.toLowerCase());
  return looseValue(`give one of ${choices.join(', ')}`, read, 'string');
}

function readBoolean(text: string): boolean | undefined {
  if (/^(true|on|yes|1)$/i.test(text)) return true;
  return /^(false|off|no|0)$/i.test(text) ? false : undefined;
}

export const looseBoolean = looseValue('give true or false', readBoolean, 'boolean');

export const looseVolume = looseValue('give a fraction from 0 to 1 (0.4) or a percentage with its sign (40%)', (text) =>
  within(readPercent(text) ?? readNumber(text), 0, 1),
);

export const looseOffset = looseValue('give seconds (10) or a time (1:30), with no sign', (text) =>
  within(readSeconds(text), 0, Number.MAX_SAFE_INTEGER),
);

export type SeekTarget = { seconds: number } | { fraction: number };

export const looseSeekTarget = looseValue<SeekTarget>(
  'give seconds (90), a time (1:30) or a share of the track (50%)',
  (text) => {
    const fraction = readPercent(text);
    if (fraction !== undefined) return { fraction };
    const seconds = readSeconds(text);
    return seconds === undefined ? undefined : { seconds };
  },
);

export const loosePlayer = looseValue('give the id, app or name of a player', (text) => text || undefined, 'string');

export const looseOutput = looseValue('give the id or name of a sound output', (text) => text || undefined, 'string');
