/** `nowplayd open`: the setup page, with a code that lets its browser do everything. */
import { serverUrl } from '../../client/request.js';
import { hasDesktop, openInBrowser } from '../../os/desktop.js';
import { THIS_OS } from '../../os/systems.js';
import type { Pairing } from '../../protocol/access.js';
import { messageOf, NowplaydError } from '../../protocol/errors.js';
import { type ClientFlags, call, findServer } from '../connect/find-server.js';
import { otherAddresses } from '../connect/other-addresses.js';
import { setupLink } from '../terminal/invitation.js';
import { print, printable } from '../terminal/output.js';

/** Gives the reason if no browser could be opened. */
export async function tryBrowser(link: string): Promise<string | undefined> {
  if (!hasDesktop(THIS_OS.desktop, process.env)) return 'There is no desktop here to open a browser on.';
  return openInBrowser(THIS_OS.desktop, link, process.env).then(() => undefined, messageOf);
}

export async function openSetup(flags: ClientFlags & { print?: boolean }): Promise<void> {
  const server = await findServer(flags);
  const { code } = await call<Pairing>(server, '/v1/pairings', { body: { scopes: ['admin'] } });
  const link = printable(setupLink(server.url, code));
  if (flags.print) return print(link);

  const problem = await tryBrowser(link);
  if (!problem) return print(`Opened ${serverUrl(server.url, '/setup')} in your browser.`);
  // What is not a terminal is often a log, where a way in to everything should not lie.
  if (!process.stdout.isTTY) throw new NowplaydError('internal', `${problem} \`nowplayd open --print\` prints a link.`);
  const [elsewhere] = otherAddresses(server);
  print(
    printable(problem),
    `Open the setup page: ${link}`,
    ...(elsewhere ? [`Or from another device: ${setupLink(elsewhere, code)}`] : []),
    'The link works once, for 10 minutes.',
  );
}
