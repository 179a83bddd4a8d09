import { serverUrl } from '../../client/request.js';
import type { Pairing } from '../../protocol/access.js';
import { type ClientFlags, call, findServer } from '../connect/find-server.js';
import { otherAddresses } from '../connect/other-addresses.js';
import { phoneInvitation } from '../terminal/invitation.js';
import { hint, jsonLine, print, printableCopy } from '../terminal/output.js';

export async function pair(flags: ClientFlags): Promise<void> {
  const server = await findServer(flags);
  const pairing = await call<Pairing>(server, '/v1/pairings', { method: 'POST' });
  // Only the caller knows the path under which a proxy shows the server.
  const given = serverUrl(server.url, '/');
  if (given.pathname !== '/') pairing.url = `${given}#pair=${pairing.code}`;
  if (flags.json) return print(jsonLine(pairing));

  const { code, url } = printableCopy(pairing);
  const named = url.replace(/\/#.*/, '');
  const forPhones = [...new Set([named, ...otherAddresses(server)])].filter(
    (one) => !/\/\/(127\.|\[::1\]|localhost[:/])/.test(one),
  );
  print(
    `Open the remote: ${server.record ? `${server.url}/#pair=${code}` : url}`,
    ...phoneInvitation(code, forPhones, process.stdout),
    `A remote that is open already takes the code ${code}. It works once, for 10 minutes.`,
    ...(forPhones.length > 0 ? [] : [hint('`nowplayd open` opens the setup page.')]),
  );
}
