import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { request } from '../../../src/client/request.js';
import type { IssuedToken } from '../../../src/protocol/access.js';
import { messageOf } from '../../../src/protocol/errors.js';
import type { Health } from '../../../src/protocol/settings.js';
import { deviceName } from '../shared/device-name.js';
import { Message, Waiting } from '../shared/message.js';
import { SERVER_URL } from '../shared/server-address.js';
import { storedValue, takeFromAddress } from '../shared/stored-value.js';
import { Setup } from './setup.js';

const stored = storedValue('nowplayd.setup.token');
const storedId = storedValue('nowplayd.setup.id');

async function trade(code: string): Promise<string> {
  const body = { code, name: `Setup page, ${deviceName(navigator.userAgent)}`, current: stored.read() };
  const { id, token, scopes } = await request<IssuedToken>({ url: SERVER_URL }, '/v1/pair', { body });
  if (!scopes.includes('admin')) throw new Error('That link was for the remote, and cannot open this page.');
  stored.write(token);
  storedId.write(id);
  return token;
}

function Locked({ problem }: { problem?: string }): JSX.Element {
  const [command, setCommand] = useState<string>();
  useEffect(() => {
    request<Health>({ url: SERVER_URL }, '/healthz').then(
      (health) => setCommand(health.command),
      () => setCommand('nowplayd'),
    );
  }, []);
  if (!command) return <Waiting text="Opening…" />;
  return (
    <Message icon="screen" title="This page is for the owner">
      <p>
        Follow the setup link that nowplayd printed as it started, or run this
        {command === 'nowplayd' ? ' on its computer' : ' in its folder'}:
      </p>
      <code class="command">{command} open</code>
      <p role="alert">{problem && <span class="danger">{problem}</span>}</p>
    </Message>
  );
}

/** Trades the link's code for an admin token, and shows the page for as long as that holds. */
export function App(): JSX.Element {
  const [token, setToken] = useState(stored.read);
  const [problem, setProblem] = useState<string>();
  const [followingLink, setFollowingLink] = useState(false);

  function lock(): void {
    // Another tab may have come in again in the meantime.
    if (stored.read() === token) stored.clear();
    setToken(stored.read());
    setProblem('This browser’s access was revoked.');
  }

  useLayoutEffect(() => {
    const followLink = (): void => {
      const code = takeFromAddress('pair');
      if (!code) return;
      setFollowingLink(true);
      void trade(code)
        .then(setToken, (error) => {
          // The server's own words would send the owner to this very page.
          setProblem(error.code === 'unauthorized' ? 'That link is used or expired.' : messageOf(error));
        })
        .then(() => setFollowingLink(false));
    };
    followLink();
    addEventListener('hashchange', followLink);
    return () => removeEventListener('hashchange', followLink);
  }, []);

  if (token && !followingLink) return <Setup key={token} token={token} ownId={storedId.read()} lock={lock} />;
  return <main class="alone">{followingLink ? <Waiting text="Opening…" /> : <Locked problem={problem} />}</main>;
}
