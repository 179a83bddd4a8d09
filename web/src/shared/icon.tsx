import type { JSX } from 'preact';
import { type Drawing, ICONS, type IconName } from '../../../src/client/icons.js';

export type { IconName };

export function Icon({ name }: { name: IconName }): JSX.Element {
  const { line, fine, solid }: Drawing = ICONS[name];
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      {line && <path d={line} />}
      {fine && <path d={fine} stroke-width="1.4" />}
      {solid && <path d={solid} fill="currentColor" />}
    </svg>
  );
}
