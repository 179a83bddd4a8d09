/** The one command vocabulary, shared by REST, the stream, the command line and MQTT. */
import { z } from 'zod';
import { ACTION_ALIASES, ACTIONS, type Action, resolveAction } from './actions.js';
import { NowplaydError, quote } from './errors.js';
import {
  looseBoolean,
  looseChoice,
  looseNumber,
  looseOffset,
  looseOutput,
  loosePlayer,
  looseSeekTarget,
  looseVolume,
} from './loose-values.js';
import { suggestName } from './nearest-name.js';
import { parseInput } from './parse-input.js';
import { playerSchema, repeatModeSchema, sleepSchema, systemOutputSchema } from './state.js';

const bare = z.strictObject({});
const aimed = z.strictObject({ player: loosePlayer.optional() });
const skip = aimed.extend({ seekOffset: looseOffset.optional() });
const nudge = aimed.extend({ step: looseVolume.optional() });
const capture = aimed.extend({ isActivating: looseBoolean.optional() });

export const COMMAND_PARAMETERS = {
  play: aimed,
  pause: aimed,
  stop: aimed,
  toggle: aimed,
  nexttrack: aimed,
  previoustrack: aimed,
  seekto: aimed.extend({ seekTime: looseSeekTarget, fastSeek: looseBoolean.optional() }),
  seekforward: skip,
  seekbackward: skip,
  setrate: aimed.extend({ playbackRate: looseNumber(0.01, 100) }),
  setshuffle: aimed.extend({ shuffle: looseBoolean }),
  toggleshuffle: aimed,
  setrepeat: aimed.extend({ repeat: looseChoice(repeatModeSchema.options) }),
  cyclerepeat: aimed,
  setvolume: aimed.extend({ volume: looseVolume }),
  volumeup: nudge,
  volumedown: nudge,
  setmuted: aimed.extend({ muted: looseBoolean }),
  togglemute: aimed,
  skipad: aimed,
  previousslide: aimed,
  nextslide: aimed,
  togglemicrophone: capture,
  togglecamera: capture,
  togglescreenshare: capture,
  hangup: aimed,
  enterpictureinpicture: aimed.extend({
    enterPictureInPictureReason: looseChoice(['other', 'useraction', 'contentoccluded']).optional(),
  }),
  voiceactivity: aimed,
  resume: bare,
  pin: aimed,
  unpin: bare,
  nextplayer: bare,
  sleep: z
    .strictObject({ minutes: looseNumber(0.001, 1440).optional(), afterTrack: looseBoolean.optional() })
    .refine(({ minutes, afterTrack = false }) => (minutes !== undefined) !== afterTrack, {
      error: 'Give either "minutes" or "afterTrack=true"',
    }),
  cancelsleep: bare,
  setoutput: z.strictObject({ output: looseOutput }),
  nextoutput: bare,
} satisfies Record<Action, z.ZodObject>;

type Schemas = typeof COMMAND_PARAMETERS;
type Fields<T> = T extends Record<string, never> ? unknown : T;

/** A command after parsing. */
export type Command<A extends Action = Action> = { [K in A]: { action: K } & Fields<z.output<Schemas[K]>> }[A];

/** The parameters of an action, as a client may write them. */
export type CommandParameters<A extends Action = Action> = z.input<Schemas[A]>;

export function parseCommand(name: string, parameters: unknown): Command {
  const action = resolveAction(name);
  if (!action) {
    const hint = suggestName(name, [...ACTIONS, ...Object.keys(ACTION_ALIASES)]);
    throw new NowplaydError(
      'unknown_action',
      `Unknown action ${quote(name)}.${hint || ` The actions are ${ACTIONS.join(', ')}.`}`,
    );
  }
  return { action, ...parseInput(COMMAND_PARAMETERS[action], parameters) } as Command;
}

export const commandReplySchema = z.object({
  ok: z.literal(true),
  confirmed: z.boolean().describe('False when the command was delivered but no effect showed within a second.'),
  player: playerSchema.optional().describe('The player after the command. Left out if there is none.'),
  system: systemOutputSchema.optional(),
  pinned: z.string().optional(),
  sleep: sleepSchema.optional(),
});

export type CommandReply = z.infer<typeof commandReplySchema>;
