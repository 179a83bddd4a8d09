import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Connection } from '../../../src/client/connection.js';
import { Message } from '../shared/message.js';

/** A refusal comes back within a frame, which would look as if the button had done nothing. */
const TRYING_MS = 1000;

export function ServerGone({ connection, computer }: { connection: Connection; computer?: string }): JSX.Element {
  const [trying, setTrying] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setTrying(false), TRYING_MS);
    return () => clearTimeout(timer);
  }, [trying]);

  function retry(): void {
    setTrying(true);
    connection.check();
  }

  const { blocked, error } = connection;
  return (
    <Message icon="offline" title={blocked ? 'No live connection' : `Can’t reach ${computer ?? 'your computer'}`}>
      {blocked ? (
        <p>{error?.message}</p>
      ) : (
        <p>
          Check that <b>{location.host}</b> is awake, runs nowplayd and is on this network. The remote keeps trying.
        </p>
      )}
      <button type="button" class="secondary" onClick={retry}>
        {trying && <span class="spinner" />}
        Try now
      </button>
    </Message>
  );
}
