import type { JSX } from 'preact';
import { Waiting } from '../shared/message.js';
import { PairingForm } from './pairing/pairing-form.js';
import { usePairing } from './pairing/use-pairing.js';
import { Remote } from './remote.js';

/** Pairs this browser, and shows the remote for as long as its token holds. */
export function App(): JSX.Element {
  const pairing = usePairing();
  const { token, followingLink } = pairing;
  if (token && !followingLink) return <Remote key={token} token={token} pairing={pairing} />;
  return <main class="screen">{followingLink ? <Waiting text="Pairing…" /> : <PairingForm {...pairing} />}</main>;
}
