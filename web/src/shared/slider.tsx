import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { useDrag } from './use-drag.js';
import { useRerender } from './use-rerender.js';

interface SliderProps {
  label: string;
  value: number;
  max: number;
  /** How far an arrow key moves it. */
  keyStep: number;
  /** The value in words, for screen readers. */
  describe(value: number): string;
  /** Without it the slider is disabled. */
  commit: ((value: number) => void) | undefined;
  /** Called as the finger moves. */
  preview?(value: number): void;
  /** Values at which the rail is notched. */
  notches?: number[];
  /** Shown below the rail, for the value under the finger. */
  caption?(value: number): ComponentChildren;
}

const KEY_DIRECTIONS: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/** A finger that strays this far from the rail moves it at half speed, and at a tenth further out. */
const FINE_PX = 100;

/**
 * A mouse puts the value where it points. A finger only moves it on from where it was, so that no stray tap makes it
 * leap. While either is down, its value is shown and `value` is not. The range input serves keyboards and screen
 * readers only, since iOS moves one only when its thumb is hit exactly.
 */
export function Slider(props: SliderProps): JSX.Element {
  const { label, max, keyStep, commit, notches = [] } = props;
  const dragged = useRef<number | undefined>(undefined);
  const rerender = useRerender();
  const clamp = (wanted: number): number => Math.min(Math.max(wanted, 0), max);
  const within = (wanted: number): number => Math.round(clamp(wanted) * 100) / 100;
  const value = dragged.current === undefined ? props.value : within(dragged.current);

  const drag = useDrag({
    axis: 'x',
    mouseAtOnce: true,
    accepts: () => commit !== undefined,
    move({ step, aside, event }) {
      const { left, width } = (event.currentTarget as Element).getBoundingClientRect();
      const pace = Math.max(1 / (1 + (aside / FINE_PX) ** 4), 0.1);
      dragged.current = clamp(
        event.pointerType === 'mouse'
          ? ((event.clientX - left) / width) * max
          : (dragged.current ?? props.value) + (step / width) * max * pace,
      );
      props.preview?.(within(dragged.current));
      rerender();
    },
    end(outcome) {
      if (outcome && dragged.current !== undefined) commit?.(within(dragged.current));
      dragged.current = undefined;
      rerender();
    },
  });

  function step(event: KeyboardEvent): void {
    const direction = KEY_DIRECTIONS[event.key];
    if (!direction || event.altKey || event.metaKey) return;
    event.preventDefault();
    commit?.(within(value + direction * keyStep));
  }

  return (
    <>
      <div class={dragged.current === undefined ? 'slider' : 'slider held'} style={{ '--part': value / max }} {...drag}>
        <input
          type="range"
          aria-label={label}
          aria-valuetext={props.describe(value)}
          min={0}
          max={max}
          step="any"
          value={max > 1 ? Math.floor(value) : value}
          disabled={!commit}
          onKeyDown={step}
          onInput={(event) => commit?.(within(event.currentTarget.valueAsNumber))}
        />
        <div class="rail" style={{ '--notches': notchMask(notches.map((notch) => notch / max)) }} />
      </div>
      {props.caption?.(value)}
    </>
  );
}

function notchMask(parts: number[]): string {
  const gaps = parts.map((part) => `#000 0 calc(${part * 100}% - 1px), #0000 0 calc(${part * 100}% + 1px),`);
  return `linear-gradient(90deg, ${gaps.join('')} #000 0 100%)`;
}
