import { BusError, type Call, PROPERTIES, TIMED_OUT } from '../bus/bus-connection.js';
import { MPRIS_PLAYER } from '../bus/mpris.js';
import { PROPERTY_NAMES } from './player-model.js';
import { asDictionary, type Dictionary } from './values.js';

/** Calls a method of one player. `take` runs as the reply arrives, in order with the player's signals. */
export type Ask = (call: Call, take?: (body: unknown[]) => void) => Promise<unknown[]>;

export function timedOut(error: unknown): boolean {
  return error instanceof BusError && error.errorName === TIMED_OUT;
}

export function getCall(from: string, property: string): Call {
  return { interface: PROPERTIES, member: 'Get', signature: 'ss', body: [from, property] };
}

/** Reads all that can be read of a player. In some bindings one property that fails takes GetAll down with it. */
export async function readProperties(ask: Ask, take: (all: Dictionary) => void): Promise<void> {
  const getAll = { interface: PROPERTIES, member: 'GetAll', signature: 's', body: [MPRIS_PLAYER] };
  const readAll = (): Promise<boolean> =>
    ask(getAll, ([all]) => take(asDictionary(all))).then(
      () => true,
      (error: unknown) => (timedOut(error) ? Promise.reject(error) : false),
    );
  if (await readAll()) return;
  // Celluloid aborts if it is asked for a property that it lacks, and its GetAll fails only until it has started.
  await ask(getCall(MPRIS_PLAYER, 'PlaybackStatus'));
  if (await readAll()) return;
  const found: Dictionary = {};
  await Promise.allSettled(
    PROPERTY_NAMES.map(async (key) => {
      [found[key]] = await ask(getCall(MPRIS_PLAYER, key));
    }),
  );
  take(found);
}
