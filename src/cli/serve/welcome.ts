import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeStored } from '../../access/stored-file.js';
import type { RunningServer } from '../../server/start-server.js';
import { tryBrowser } from '../commands/open.js';
import { setupLink } from '../terminal/invitation.js';

/** Opens the setup page for someone who has paired nothing yet, once. If it cannot, the greeting has the link. */
export async function welcome({ tokens, pairing, urls }: RunningServer, dataDir: string): Promise<void> {
  const mark = join(dataDir, 'welcomed.json');
  if (tokens.hasPaired || tokens.problem || existsSync(mark)) return;
  const problem = await tryBrowser(setupLink(urls().local, pairing.create(['admin']).code));
  if (!problem) await writeStored(mark, {}).catch(() => {});
}
