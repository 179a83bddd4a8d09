/** What travels over `/v1/stream`. */
import { z } from 'zod';
import { commandReplySchema } from './commands.js';
import { ERROR_STATUS, type ErrorCode } from './errors.js';
import { looseChoice, looseInteger, loosePlayer } from './loose-values.js';
import { stateSchema } from './state.js';

export const errorDetailsSchema = z.object({
  code: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]),
  message: z.string().describe('What went wrong, and what to do next.'),
});

export const streamOptionsSchema = z.strictObject({
  mode: looseChoice(['state', 'patch']).optional(),
  player: loosePlayer.optional(),
  tick: looseInteger(50, 3_600_000).optional(),
});

export const frameIdSchema = z.union([z.string(), z.number()], { error: 'give a text or a number' });

const id = frameIdSchema.optional().describe('Chosen by the client, and repeated in the answer.');
const seq = z.int().describe('Rises by one with each change.');
const time = z.number().describe("The server's clock, in epoch milliseconds.");

export const SERVER_FRAMES = {
  state: z.object({ type: z.literal('state'), seq, time, state: stateSchema }),
  patch: z.object({
    type: z.literal('patch'),
    seq,
    time,
    patch: z.record(z.string(), z.unknown()).describe('An RFC 7396 merge patch of the state.'),
  }),
  tick: z.object({ type: z.literal('tick'), player: z.string().describe("The player's id."), position: z.number() }),
  result: commandReplySchema.extend({ type: z.literal('result'), id }),
  error: z.object({ type: z.literal('error'), id, error: errorDetailsSchema }),
  pong: z.object({ type: z.literal('pong'), id, time }),
};

export const CLIENT_FRAMES = {
  command: z.looseObject({
    type: z.literal('command').optional(),
    id,
    action: z.string({ error: 'give the name of an action' }),
  }),
  ping: z.strictObject({ type: z.literal('ping'), id }),
};

export type StreamOptions = z.output<typeof streamOptionsSchema>;
export type ServerFrame = z.infer<(typeof SERVER_FRAMES)[keyof typeof SERVER_FRAMES]>;
export type ClientFrame = z.infer<(typeof CLIENT_FRAMES)[keyof typeof CLIENT_FRAMES]>;
