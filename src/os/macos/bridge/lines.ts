/** What the helpers write: one JSON object a line. The bridge and the JXA scripts speak the same language. */
import { z } from 'zod';

/** The version of native/macos/bridge that this code speaks to. */
export const PROTOCOL = 1;

/** A bad field never loses the rest of its line. */
const lenient = <T extends z.ZodType>(schema: T) => schema.optional().catch(undefined);

const pid = z.int().positive();
const ticket = z.int().nonnegative();
const text = lenient(z.string());
/** Numbers that JSON or JavaScript cannot hold come as text: `Infinity`, `NaN` and 64-bit ids. */
const dictionary = z.record(z.string(), z.unknown());

const playerLine = z.object({
  type: z.literal('player'),
  pid,
  ticket,
  bundleId: text,
  parentBundleId: text,
  name: text,
  state: z.number().catch(0),
  /** The player has a cover now, and it is the one in its last `cover` line. */
  hasCover: z.boolean().catch(false),
  info: lenient(dictionary),
  commands: lenient(z.array(z.object({ id: z.int(), enabled: z.boolean(), options: lenient(dictionary) }))),
});

const resultLine = z.object({
  type: z.literal('result'),
  id: z.int(),
  error: z
    .enum(['missing', 'not-elected', 'not-permitted', 'not-running', 'timeout', 'unsupported', 'failed'])
    .optional()
    .catch('failed'),
  detail: text,
  /** For `watch`: the optional functions that this macOS lacks. */
  absent: lenient(z.array(z.string())),
  /** For `send`: MediaRemote's error, and what each of the player's handlers returned. */
  sendError: lenient(z.int()),
  statuses: lenient(z.array(z.int())),
  /** For `automation`. */
  osStatus: lenient(z.int()),
  /** From an app's script: what only the app itself can tell. */
  settings: lenient(
    z.object({
      volume: lenient(z.number()),
      shuffle: lenient(z.boolean()),
      repeat: lenient(z.enum(['off', 'one', 'all'])),
    }),
  ),
});

const lineSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('hello'), protocol: z.int(), missing: text }),
  resultLine,
  /** Who the players are. A `player` or `silent` line follows for each. `ticket` is the last `read` that it answers. */
  z.object({ type: z.literal('roster'), ticket, answered: z.boolean(), elected: lenient(pid), pids: z.array(pid) }),
  playerLine,
  z.object({ type: z.literal('silent'), pid, ticket }),
  z.object({ type: z.literal('cover'), pid, data: z.string() }),
  z.object({ type: z.literal('volume'), level: lenient(z.number()), muted: z.boolean().catch(false) }),
  z.object({ type: z.literal('pressed'), button: z.int(), seconds: z.number().catch(0) }),
]);

export type Line<T extends string = string> = Extract<z.infer<typeof lineSchema>, { type: T }>;
export type Result = Line<'result'>;

/** Gives the reason in place of a line that does not decode. It never quotes the line, which may hold titles. */
export function decodeLine(raw: string): Line | { type: 'undecodable'; reason: string } {
  let json: unknown;
  try {
    json = JSON.parse(raw);
  } catch {
    return { type: 'undecodable', reason: 'it is not JSON' };
  }
  const { data, error } = lineSchema.safeParse(json);
  return data ?? { type: 'undecodable', reason: `its "${String(error.issues[0]?.path[0] ?? 'type')}" is wrong` };
}

/** The reason that a result gives for a refusal. */
export function refusalOf({ error, detail }: Result): string {
  return error === 'missing' ? `this macOS lacks ${detail}` : (detail ?? String(error));
}
