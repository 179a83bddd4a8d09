import type { JSX } from 'preact';
import { useId } from 'preact/hooks';

interface SwitchProps {
  label: string;
  about?: string;
  on: boolean;
  /** Without it the switch is disabled. */
  set: ((on: boolean) => void) | undefined;
}

export function Switch({ label, about, on, set }: SwitchProps): JSX.Element {
  const id = useId();
  return (
    <div class="row">
      <div class="words">
        <label class="name" for={id}>
          {label}
        </label>
        <p id={`${id}-about`} class="soft">
          {about}
        </p>
      </div>
      <button
        type="button"
        id={id}
        class="switch"
        role="switch"
        aria-checked={on}
        aria-describedby={`${id}-about`}
        disabled={!set}
        onClick={() => set?.(!on)}
      />
    </div>
  );
}

interface ChoiceProps<T extends string> {
  label: string;
  values: readonly T[];
  value: T;
  set(value: T): void;
  describe?(value: T): string;
}

/** A few short values, side by side. */
export function Segments<T extends string>({ label, values, value, set }: ChoiceProps<T>): JSX.Element {
  const id = useId();
  return (
    <div class="row" role="radiogroup" aria-labelledby={id}>
      <span id={id} class="words name">
        {label}
      </span>
      <div class="segments">
        {values.map((one) => (
          <label key={one}>
            <input type="radio" name={id} value={one} checked={one === value} onChange={() => set(one)} />
            <span>{one}</span>
          </label>
        ))}
      </div>
    </div>
  );
}

/** Shows nothing while there is nothing to choose. */
export function Menu({ label, values, value, set, describe }: ChoiceProps<string>): JSX.Element | null {
  const id = useId();
  if (values.length < 2) return null;
  return (
    <div class="row">
      <label class="words name" for={id}>
        {label}
      </label>
      <span class="menu">
        <select id={id} value={value} onChange={(event) => set(event.currentTarget.value)}>
          {values.map((one) => (
            <option key={one} value={one}>
              {describe?.(one) ?? one}
            </option>
          ))}
        </select>
      </span>
    </div>
  );
}
