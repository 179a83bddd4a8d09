import type { ComponentChildren, JSX } from 'preact';
import { Icon } from '../../shared/icon.js';
import { Glyph } from './glyph.js';

export const SECTIONS = {
  phones: 'Phones',
  players: 'Players',
  sources: 'Sources',
  overlay: 'Overlay',
  keys: 'Keys',
  home: 'Home Assistant',
  // Last, since it grows as the others are used, and Safari would let that push them about.
  devices: 'Devices and tokens',
};

interface SectionProps {
  id: keyof typeof SECTIONS;
  about: string;
  children: ComponentChildren;
}

export function Section({ id, about, children }: SectionProps): JSX.Element {
  return (
    <section id={id} class="section" aria-labelledby={`${id}-title`}>
      <header>
        <span class="tile">
          <Glyph name={id} />
        </span>
        <div>
          <h2 id={`${id}-title`}>{SECTIONS[id]}</h2>
          <p class="soft">{about}</p>
        </div>
      </header>
      <div class="card">{children}</div>
    </section>
  );
}

/** Something in the way, with what to do about it. */
export function Caution({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <div class="caution">
      <Icon name="warning" />
      <p>{children}</p>
    </div>
  );
}

/** Says why a setting cannot be changed here, if it cannot. */
export function Fixed({ what, by }: { what: string; by: string | undefined }): JSX.Element | null {
  if (!by) return null;
  return (
    <p class="soft fixed">
      {what} is fixed by <code>{by}</code>. Start nowplayd without that to change it here.
    </p>
  );
}
