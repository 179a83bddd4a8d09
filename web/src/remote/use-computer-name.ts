import { useEffect, useState } from 'preact/hooks';
import { request } from '../../../src/client/request.js';
import type { ServerInfo } from '../../../src/protocol/settings.js';
import { SERVER_URL } from '../shared/server-address.js';
import { storedValue } from '../shared/stored-value.js';

const stored = storedValue('nowplayd.computer');

/** The name of the server's computer. It is remembered, since it matters most when that cannot be reached. */
export function useComputerName(token: string, online: boolean): string | undefined {
  const [name, setName] = useState(stored.read);
  useEffect(() => {
    if (!online) return;
    request<ServerInfo>({ url: SERVER_URL, token }, '/v1/server').then(
      (server) => {
        stored.write(server.name);
        setName(server.name);
      },
      // A failure here is a lost connection, which the remote reports already.
      () => {},
    );
  }, [online]);
  return name;
}
