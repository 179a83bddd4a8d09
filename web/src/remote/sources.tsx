import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { request } from '../../../src/client/request.js';
import type { SourceReport } from '../../../src/protocol/state.js';
import { WithCode } from '../shared/message.js';
import { SERVER_URL } from '../shared/server-address.js';

/** The stream says nothing of sources, so they are polled while they are on show. */
const POLL_MS = 4000;

export function useSources(token: string): SourceReport[] {
  const [sources, setSources] = useState<SourceReport[]>([]);
  useEffect(() => {
    const load = (): void => {
      // A failure here is a lost connection, which the remote reports already.
      if (!document.hidden)
        request<SourceReport[]>({ url: SERVER_URL, token }, '/v1/sources').then(setSources, () => {});
    };
    load();
    const timer = setInterval(load, POLL_MS);
    return () => clearInterval(timer);
  }, [token]);
  return sources;
}

export function SourceProblem({ source: { name, reason, fix } }: { source: SourceReport }): JSX.Element {
  return (
    <div class="source-problem">
      <p>
        <b>{name}: </b>
        <WithCode text={reason ?? 'Not available.'} />
      </p>
      {fix && (
        <p class="soft">
          <WithCode text={fix} />
        </p>
      )}
    </div>
  );
}
