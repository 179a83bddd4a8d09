import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Player } from '../../../../src/protocol/state.js';
import { Icon } from '../../shared/icon.js';
import { IconButton } from '../../shared/icon-button.js';
import { Toast } from '../../shared/message.js';
import { useDrag } from '../../shared/use-drag.js';
import type { Controls } from '../use-controls.js';

/** What the content of a sheet about one player is given. */
export interface PlayerSheetProps {
  controls: Controls;
  player: Player;
  close(): void;
}

interface SheetProps {
  title: string;
  /** An open dialog covers and silences all that is outside it, so it shows the toast itself. */
  notice: string | undefined;
  /** Runs once the sheet has slid away. */
  onClosed(): void;
  children(close: () => void): ComponentChildren;
}

/** Pulled further than this, a sheet closes when it is let go. */
const CLOSE_AFTER_PX = 80;

/** A modal panel. The browser traps the focus in it, and closes it on Escape and on Android's back gesture. */
export function Sheet({ title, notice, onClosed, children }: SheetProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const panel = useRef<HTMLDivElement>(null);
  const body = useRef<HTMLDivElement>(null);
  const [pulled, setPulled] = useState<number>();
  const [leaving, setLeaving] = useState(false);
  const close = (): void => setLeaving(true);

  const drag = useDrag({
    axis: 'y',
    // A list that is scrolled goes back to its top first.
    accepts: (distance, { target }) =>
      distance > 0 && !(body.current?.contains(target as Node) && body.current.scrollTop > 0),
    move: ({ distance }) => setPulled(Math.max(distance, 0)),
    end(outcome) {
      setPulled(undefined);
      if (outcome && (outcome.flick ? outcome.flick > 0 : outcome.distance > CLOSE_AFTER_PX)) close();
    },
  });

  useLayoutEffect(() => {
    const element = dialog.current;
    if (!element || !body.current) return;
    element.showModal();
    // Left to itself the browser would focus Close, and WebKit draw a ring around it.
    panel.current?.focus({ preventScroll: true });
    const current = body.current.querySelector<HTMLElement>('[aria-current=true]');
    if (current) body.current.scrollTop = current.offsetTop + current.offsetHeight * 2 - body.current.clientHeight;
    // Beside the panel, the dialog itself is the backdrop.
    element.addEventListener('click', ({ target }) => target === element && close());
    // Closing, unlike removing, hands the focus back to the button that opened the sheet.
    return () => element.close();
  }, []);

  useLayoutEffect(() => {
    if (!leaving) return;
    const motions = panel.current?.getAnimations() ?? [];
    void Promise.allSettled(motions.map(({ finished }) => finished)).then(onClosed);
  }, [leaving]);

  function onCancel(event: Event): void {
    event.preventDefault();
    close();
  }

  return (
    <dialog
      ref={dialog}
      class={leaving ? 'sheet leaving' : pulled === undefined ? 'sheet' : 'sheet pulled'}
      style={{ '--pulled': pulled ?? 0 }}
      aria-label={title}
      onCancel={onCancel}
    >
      <div ref={panel} class="sheet-panel" tabIndex={-1} {...drag}>
        <div class="sheet-head">
          <h2>{title}</h2>
          <IconButton icon="close" label="Close" act={close} />
        </div>
        <div ref={body} class="sheet-body">
          {children(close)}
        </div>
      </div>
      <Toast notice={notice} />
    </dialog>
  );
}

interface ChoiceProps {
  current?: boolean;
  /** Without it the choice is disabled. */
  choose: (() => void) | undefined;
  /** Runs after choosing. */
  done?(): void;
  children: ComponentChildren;
}

export function Choice({ current = false, choose, done, children }: ChoiceProps): JSX.Element {
  const onClick = (): void => {
    choose?.();
    done?.();
  };
  return (
    <button type="button" class="row" aria-current={current} disabled={!choose} onClick={onClick}>
      {children}
      {current && <Icon name="check" />}
    </button>
  );
}

/** The words of a row: a line, and a softer one below it. */
export function Words({ main, detail }: { main: string; detail?: string }): JSX.Element {
  return (
    <span class="words">
      <span class="one-line" dir="auto">
        {main}
      </span>
      {detail && (
        <small class="one-line" dir="auto">
          {detail}
        </small>
      )}
    </span>
  );
}
