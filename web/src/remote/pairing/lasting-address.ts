import { SERVER_URL } from '../../shared/server-address.js';
import { healthOf } from '../../shared/server-health.js';

/** A phone that cannot resolve `.local` names may hang rather than fail. */
const LOOK_MS = 2000;

/**
 * The server's `.local` address, if this device reaches this very server there. A token belongs to the address that
 * it was paired under, and a name outlasts an IP address.
 */
export async function lastingAddress(): Promise<string | undefined> {
  const here = await healthOf(SERVER_URL);
  if (!here?.lastingUrl) return undefined;
  const there = await healthOf(here.lastingUrl, LOOK_MS);
  return there?.instance === here.instance ? here.lastingUrl : undefined;
}
