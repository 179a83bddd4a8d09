import type { JSX } from 'preact';
import { useId, useRef } from 'preact/hooks';
import { Icon } from '../../shared/icon.js';
import { useNotice } from '../../shared/message.js';
import { Glyph } from './glyph.js';

/** Over plain HTTP a page has no `navigator.clipboard`, but may still copy what is selected. */
async function copyFrom(field: HTMLInputElement): Promise<boolean> {
  const { activeElement } = document;
  field.focus({ preventScroll: true });
  field.setSelectionRange(0, field.value.length);
  const copied =
    document.execCommand('copy') ||
    (await navigator.clipboard?.writeText(field.value).then(
      () => true,
      () => false,
    ));
  // If neither worked, the text stays selected for the person to copy.
  if (copied) {
    field.setSelectionRange(0, 0);
    field.blur();
    (activeElement as HTMLElement | null)?.focus({ preventScroll: true });
  }
  return copied ?? false;
}

export function CopyField({ label, value }: { label: string; value: string }): JSX.Element {
  const id = useId();
  const field = useRef<HTMLInputElement>(null);
  const [outcome, tell] = useNotice();
  const copy = async (): Promise<void> =>
    tell(field.current && (await copyFrom(field.current)) ? 'Copied' : 'Selected');
  return (
    <div class="row field">
      <label for={id}>{label}</label>
      <input ref={field} id={id} value={value} readOnly spellcheck={false} onClick={() => field.current?.select()} />
      <button
        type="button"
        class="secondary small"
        aria-label={`${outcome ?? 'Copy'}: ${label}`}
        aria-live="polite"
        onClick={copy}
      >
        {outcome ? <Icon name="check" /> : <Glyph name="copy" />}
        {outcome ?? 'Copy'}
      </button>
    </div>
  );
}
