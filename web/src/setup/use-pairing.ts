import { useRef, useState } from 'preact/hooks';
import type { Pairing, PairingProgress, TokenInfo } from '../../../src/protocol/access.js';
import type { NowplaydError } from '../../../src/protocol/errors.js';
import { type Server, usePolling } from './use-server.js';

const POLL_MS = 1000;
/** Half of a code's life, so that one which is being typed as it is replaced still works. */
const RENEW_AFTER_MS = 5 * 60_000;

/** A code that always works: replaced when it is used, grows old, or was forgotten in a restart. */
export function usePairing({ get, refresh }: Server): { code?: string; device?: TokenInfo } {
  const [shown, show] = useState<Pairing>();
  const [device, setDevice] = useState<TokenInfo>();
  const madeAt = useRef(0);

  async function isGood({ id }: Pairing): Promise<boolean> {
    const progress = await get<PairingProgress>(`/v1/pairings/${id}`).catch((error: NowplaydError) =>
      error.code === 'not_found' ? undefined : Promise.reject(error),
    );
    if (!progress?.device) return progress !== undefined && Date.now() - madeAt.current < RENEW_AFTER_MS;
    await refresh();
    setDevice(progress.device);
    return false;
  }

  async function keepGood(): Promise<void> {
    if (shown && (await isGood(shown))) return;
    show(await get<Pairing>('/v1/pairings', { method: 'POST' }));
    madeAt.current = Date.now();
  }

  // A failure here is a lost connection, which the page reports already.
  usePolling(() => keepGood().catch(() => {}), POLL_MS);
  return { code: shown?.code, device };
}
