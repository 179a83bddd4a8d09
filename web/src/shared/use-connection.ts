import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { Connection } from '../../../src/client/connection.js';
import { SERVER_URL } from './server-address.js';
import { reloadIfStale } from './stay-current.js';
import { useRerender } from './use-rerender.js';

/** A shorter loss is a hiccup, through which a page keeps showing what it last knew. */
const GONE_AFTER_MS = 6000;

/** A connection for as long as the component lives, which renders again on each change. */
export function useConnection(token: string, player?: string): { connection: Connection; gone: boolean } {
  const connection = useMemo(() => new Connection({ url: SERVER_URL, token, player }), [token, player]);
  const rerender = useRerender();
  const [lostForLong, setLostForLong] = useState(false);
  const { status, state } = connection;

  useLayoutEffect(() => {
    const undo = (['state', 'status', 'failure'] as const).map((event) => connection.on(event, () => rerender()));
    return () => {
      for (const stop of undo) stop();
      connection.close();
    };
  }, [connection]);

  useLayoutEffect(() => {
    setLostForLong(false);
    if (status !== 'reconnecting') return;
    const timer = setTimeout(() => setLostForLong(true), GONE_AFTER_MS);
    return () => clearTimeout(timer);
  }, [status]);

  // An upgrade restarts the server, so it always shows as a change of status.
  useEffect(() => {
    if (status === 'open' || status === 'reconnecting') void reloadIfStale();
  }, [status]);

  return { connection, gone: status === 'reconnecting' && (lostForLong || !state) };
}
