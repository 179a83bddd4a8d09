import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { request } from '../../../src/client/request.js';
import { messageOf } from '../../../src/protocol/errors.js';
import { deviceName } from '../shared/device-name.js';
import { Waiting } from '../shared/message.js';
import { SERVER_URL } from '../shared/server-address.js';
import { storedValue, takeFromAddress } from '../shared/stored-value.js';
import { PairingForm } from './pairing-form.js';
import { Remote } from './remote.js';

const stored = storedValue('nowplayd.token');

/** Pairs this browser, and shows the remote for as long as its token holds. */
export function App(): JSX.Element {
  const [token, setToken] = useState(stored.read);
  const [problem, setProblem] = useState<string>();
  const [followingLink, setFollowingLink] = useState(false);

  async function pair(code: string): Promise<void> {
    setProblem(undefined);
    try {
      const body = { code, name: deviceName(navigator.userAgent) };
      const reply = await request<{ token: string }>({ url: SERVER_URL }, '/v1/pair', { body });
      stored.write(reply.token);
      setToken(reply.token);
    } catch (error) {
      // A device that is paired already carries on, so an old link or QR code still opens the remote.
      setProblem(messageOf(error));
    }
  }

  function unpair(reason?: string): void {
    // Another tab may have paired again in the meantime.
    if (stored.read() === token) stored.clear();
    setToken(stored.read());
    setProblem(reason);
  }

  useLayoutEffect(() => {
    const followLink = (): void => {
      const code = takeFromAddress('pair');
      if (!code) return;
      setFollowingLink(true);
      void pair(code).then(() => setFollowingLink(false));
    };
    followLink();
    addEventListener('hashchange', followLink);
    return () => removeEventListener('hashchange', followLink);
  }, []);

  if (token && !followingLink) return <Remote key={token} token={token} unpair={unpair} />;
  return (
    <main class="screen">
      {followingLink ? <Waiting text="Pairing…" /> : <PairingForm problem={problem} pair={pair} />}
    </main>
  );
}
