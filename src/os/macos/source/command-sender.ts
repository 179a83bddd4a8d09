/**
 * Chooses between MediaRemote's two calls for a command: the per-player one, which acknowledges, and the global one.
 *
 * A command that went unacknowledged may have arrived, and a second "next" would skip twice. So it is not sent again,
 * and only the app's later commands take the global call. Now and then one that is harmless twice tries the other first.
 */
import type { Clock } from '../../../core/clock.js';
import type { PlayerAction } from '../../../protocol/actions.js';
import { NowplaydError } from '../../../protocol/errors.js';
import type { Channel } from '../bridge/channel.js';
import { type Result, refusalOf } from '../bridge/lines.js';
import { TAKEN_STATUSES } from './media-remote.js';
import type { Plan } from './plan-command.js';

/** How long the bridge waits for an acknowledgement. With no wait it takes the global call. */
const WAIT_MS = { usual: 1500, trial: 300, none: 0 };
const TRIAL_EVERY_MS = 20_000;
const HARMLESS_TWICE: PlayerAction[] = ['play', 'pause', 'stop', 'seekto', 'setrate', 'setshuffle', 'setrepeat'];

export class CommandSender {
  /** By app: when the per-player call last failed it. */
  private readonly failedAt = new Map<string, number>();

  constructor(private readonly clock: Clock) {}

  async send(channel: Channel, { app, pid }: { app: string; pid: number }, { action, words }: Plan): Promise<Result> {
    const send = async (waitMs: number): Promise<Result> => {
      const result = await channel.request('send', pid, waitMs, ...words);
      if (result.error === 'unacknowledged') this.failedAt.set(app, this.clock.monotonic());
      else if (result.route === 'per-player') this.failedAt.delete(app);
      return result;
    };
    const failedAt = this.failedAt.get(app);
    if (failedAt === undefined) return send(WAIT_MS.usual);
    if (HARMLESS_TWICE.includes(action) && this.clock.monotonic() - failedAt >= TRIAL_EVERY_MS) {
      const trial = await send(WAIT_MS.trial);
      if (trial.error !== 'unacknowledged' && trial.error !== 'timeout') return trial;
    }
    return send(WAIT_MS.none);
  }
}

export function checkDelivery(result: Result, name: string): void {
  const { error, sendError, statuses = [] } = result;
  if (error === 'timeout' || error === 'unacknowledged') {
    throw new NowplaydError(
      'player_timeout',
      `${name} did not answer, and may still obey. Check that it is not frozen, and try again.`,
    );
  }
  if (error) throw new Error(refusalOf(result));
  if (sendError) throw new Error(`macOS did not deliver it (MediaRemote error ${sendError}).`);
  if (statuses.length > 0 && !statuses.some((status) => TAKEN_STATUSES.includes(status))) {
    throw new Error(`it refused (status ${statuses.join(', ')}).`);
  }
}
