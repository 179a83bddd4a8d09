import { useEffect, useState } from 'preact/hooks';
import { request } from '../../../src/client/request.js';
import type { Health } from '../../../src/protocol/settings.js';
import { SERVER_URL } from './server-address.js';

/** Undefined if nothing answers there as nowplayd does. */
export function healthOf(url: string, timeoutMs?: number): Promise<Health | undefined> {
  return request<Health>({ url }, '/healthz', { timeoutMs }).catch(() => undefined);
}

/** The command as it can be typed on the server's computer, where `nowplayd` may never have been installed. */
export function useCommand(): string {
  const [health, setHealth] = useState<Health>();
  useEffect(() => void healthOf(SERVER_URL).then(setHealth), []);
  return health?.command ?? 'nowplayd';
}
