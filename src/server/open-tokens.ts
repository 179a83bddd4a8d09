import type { Logger } from 'pino';
import { ensureOwnerToken } from '../access/owner-token.js';
import { TokenStore } from '../access/token-store.js';
import type { Clock } from '../core/clock.js';
import { messageOf } from '../protocol/errors.js';
import type { Settings } from './settings.js';

/** A file that cannot be used costs only the tokens in it: the server still starts, and says what is wrong. */
export async function openTokens({ dataDir, adminToken }: Settings, log: Logger, clock: Clock): Promise<TokenStore> {
  const tokens = new TokenStore({ dataDir, clock });
  await tokens.open();
  if (tokens.problem) log.error(`Paired devices cannot connect: ${tokens.problem.message}`);
  try {
    tokens.admitAdmin('owner', await ensureOwnerToken(dataDir));
  } catch (error) {
    log.error(`The command line will need --token: ${messageOf(error)}`);
  }
  if (adminToken && tokens.admitAdmin('environment', adminToken).guessable) {
    log.warn('NOWPLAYD_TOKEN is short enough to guess. Use 24 characters or more.');
  }
  return tokens;
}
