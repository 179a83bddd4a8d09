import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { createPublisher } from '../../../src/client/index.js';
import { messageOf } from '../../../src/protocol/errors.js';
import { EntryForm } from '../shared/entry-form.js';
import { SERVER_URL } from '../shared/server-address.js';
import { useCommand } from '../shared/server-health.js';
import { storedValue, takeFromAddress } from '../shared/stored-value.js';
import { Player } from './player.js';

const stored = storedValue('nowplayd.player-token');
const linked = takeFromAddress('token');
if (linked) stored.write(linked);

/** Each tab is a player of its own. `crypto.randomUUID` is missing over plain HTTP. */
const id = `web-player-${Math.random().toString(36).slice(2, 8)}`;

/** A remote's token cannot publish, so this page asks for one of its own. */
export function App(): JSX.Element {
  const [token, setToken] = useState(stored.read);
  const [problem, setProblem] = useState<string>();

  async function enter(typed: string): Promise<void> {
    try {
      await createPublisher({ url: SERVER_URL, token: typed, id }).initialize();
      stored.write(typed);
      setToken(typed);
    } catch (error) {
      setProblem(messageOf(error));
    }
  }

  const command = useCommand();

  function refused(reason: string): void {
    stored.clear();
    setToken(undefined);
    setProblem(reason);
  }

  if (token) return <Player options={{ url: SERVER_URL, token, id, name: 'Web player' }} refused={refused} />;
  return (
    <main>
      <EntryForm title="Web player" label="Token" button="Continue" kind="token" problem={problem} submit={enter}>
        This page plays your files and shows up on every remote. Paste a publishing token from the setup page, or from{' '}
        <code>{command} token create Player --scopes publish</code>.
      </EntryForm>
    </main>
  );
}
