import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SERVER_URL } from '../../shared/server-address.js';
import { addressesOf, isOnThisComputer, shortAddress } from '../addresses.js';
import type { Server } from '../use-server.js';
import { Menu } from './controls.js';
import { Caution } from './section.js';

const describe = (url: string): string => (isOnThisComputer(url) ? 'This computer only' : shortAddress(url));

/** The address to hand to a phone, to another computer or to any, with the menu that picks a different one. */
export function useAddress(
  { info }: Server,
  user: keyof ReturnType<typeof addressesOf>,
): [address: string, menu: JSX.Element] {
  const [chosen, choose] = useState('');
  const all = addressesOf(info.urls, SERVER_URL)[user];
  const address = all.includes(chosen) ? chosen : (all[0] ?? info.urls.local);
  return [
    address,
    <Menu key="address" label="Reach it by" values={all} value={address} set={choose} describe={describe} />,
  ];
}

/** Warns of an address that is meant for another computer, but leads nowhere from there. */
export function NeedsNetwork({ address }: { address: string }): JSX.Element | null {
  if (!isOnThisComputer(address)) return null;
  return <Caution>No other computer can connect yet. Turn on “Allow phones”, which lets those in too.</Caution>;
}
