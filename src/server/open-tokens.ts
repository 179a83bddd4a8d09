import { ensureOwnerToken } from '../access/owner-token.js';
import { TokenStore } from '../access/token-store.js';
import type { SourceDeps } from '../core/source.js';
import { THIS_OS } from '../os/systems.js';
import { messageOf } from '../protocol/errors.js';
import type { Settings } from './settings.js';

/** A file that cannot be used costs only the tokens in it: the server still starts, and says what is wrong. */
export async function openTokens({ dataDir, adminToken }: Settings, deps: SourceDeps): Promise<TokenStore> {
  const { log, clock } = deps;
  const createPrivate = async (path: string): Promise<void> =>
    (await THIS_OS.privateFiles?.(deps))
      ?.create(path)
      .catch((error) => log.warn(`Other users may be able to read the owner's token: ${messageOf(error)}`));
  const tokens = new TokenStore({ dataDir, clock });
  await tokens.open();
  if (tokens.problem) log.error(`Paired devices cannot connect: ${tokens.problem.message}`);
  try {
    tokens.admitAdmin('owner', await ensureOwnerToken(dataDir, createPrivate));
  } catch (error) {
    log.error(`The command line will need --token: ${messageOf(error)}`);
  }
  if (adminToken && tokens.admitAdmin('environment', adminToken).guessable) {
    log.warn('NOWPLAYD_TOKEN is short enough to guess. Use 24 characters or more.');
  }
  return tokens;
}
