import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { EntryForm } from '../../shared/entry-form.js';
import { useCommand } from '../../shared/server-health.js';
import { reloadIfStale } from '../../shared/stay-current.js';
import { FRAMED, ON_HOME_SCREEN } from '../surroundings.js';
import type { Pairing } from './use-pairing.js';

/** People also paste the whole link, and phones turn a typed dash into a longer one. */
const codeIn = (typed: string): string => typed.replace(/.*#pair=/, '').replace(/[\s\p{Pd}]/gu, '');

export function PairingForm({ problem, pair }: Pairing): JSX.Element {
  const command = useCommand();
  useEffect(() => void reloadIfStale(), []);
  return (
    <EntryForm
      title="Pair this device"
      label="Pairing code"
      button="Pair"
      kind="code"
      problem={problem}
      submit={(typed) => pair(codeIn(typed))}
    >
      {FRAMED ? (
        <>
          End this frame’s address with <code>#token=…</code>, or type a code from the setup page.
        </>
      ) : (
        <>
          {/* The camera would open the browser, whose storage a home-screen app does not share. */}
          {ON_HOME_SCREEN ? 'Type the code' : 'Scan or type the code'} from the setup page on your computer.{' '}
          <code>{command} open</code> shows it.
        </>
      )}
    </EntryForm>
  );
}
