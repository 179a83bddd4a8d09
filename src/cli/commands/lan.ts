/** `nowplayd lan`: the setup page's "Allow phones". */
import { NowplaydError } from '../../protocol/errors.js';
import { looseBoolean } from '../../protocol/loose-values.js';
import type { ServerInfo, SettingsReport } from '../../protocol/settings.js';
import { type ClientFlags, call, findServer } from '../connect/find-server.js';
import { hint, jsonLine, print, printable } from '../terminal/output.js';

export async function lan(typed: string | undefined, flags: ClientFlags): Promise<void> {
  const wanted = looseBoolean.optional().safeParse(typed);
  if (wanted.error) throw new NowplaydError('invalid_request', 'Give on or off, or nothing to see which it is.');
  const server = await findServer(flags);
  const change = wanted.data === undefined ? {} : { method: 'PATCH', body: { lan: wanted.data } };
  const settings = await call<SettingsReport>(server, '/v1/settings', change);
  if (settings.lan === !(wanted.data ?? settings.lan)) {
    throw new NowplaydError(
      'invalid_request',
      `${settings.fixed.lan} decides that. Take it away, and restart nowplayd.`,
    );
  }
  if (flags.json) return print(jsonLine(settings));
  if (!settings.lan) return print(hint('Only this computer can connect. `nowplayd lan on` allows phones.'));
  const [address] = (await call<ServerInfo>(server, '/v1/server')).urls.lan;
  const where = address ? `at ${printable(address)}` : 'once this computer is on a network';
  print(`Phones can connect ${where}. ${hint('`nowplayd pair` lets one in.')}`);
}
