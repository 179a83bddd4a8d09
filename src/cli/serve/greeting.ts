/** What `nowplayd serve` prints once it is up. */
import type { SourceReport } from '../../protocol/state.js';
import type { RunningServer } from '../../server/start-server.js';
import { phoneInvitation, setupLink } from '../terminal/invitation.js';
import { hint, printable } from '../terminal/output.js';

export function describeSource({ name, status, using, reason, fix }: SourceReport): string {
  const advice = [reason, fix && hint(fix)].filter(Boolean).join(' ');
  return printable(`${name}: ${status}${using ? ` (${using})` : ''}${advice && `. ${advice}`}`);
}

function invitation({ urls, pairing }: RunningServer, output: { isTTY?: boolean }): string[] {
  const { local, lan } = urls();
  return [
    // A code that allows everything is for the owner's eyes, and never for a log.
    ...(output.isTTY ? [`Open the setup page: ${setupLink(local, pairing.create(['admin']).code)}`] : []),
    `Open the remote: ${local}/#pair=${pairing.create().code}`,
    ...phoneInvitation(lan.length > 0 ? pairing.create().code : '', lan, output),
    'A link works once, for 10 minutes.',
  ];
}

export function greeting(server: RunningServer, output: { isTTY?: boolean }): string {
  // A service's output goes to a log, where a way in should not appear at every start.
  const invites = output.isTTY || !(server.tokens.hasPaired || server.tokens.problem);
  const lines = [
    `nowplayd is listening on ${server.urls().local}`,
    ...server.hub.sources.map((report) => `  ${describeSource(report)}`),
    '',
    ...(invites ? invitation(server, output) : []),
    hint('`nowplayd open` opens the setup page, which pairs phones and makes tokens.'),
  ];
  return `${lines.join('\n')}\n`;
}
