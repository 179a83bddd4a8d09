import { useRef } from 'preact/hooks';

export interface Drag {
  /** Pixels along the axis since the finger came down. */
  distance: number;
  /** Pixels along the axis since the last move. */
  step: number;
  /** How far the finger has strayed from the axis. */
  aside: number;
  event: PointerEvent;
}

interface DragOptions {
  axis: 'x' | 'y';
  /** Whether a move of this distance along the axis, from this press, may begin a drag. */
  accepts(distance: number, press: PointerEvent): boolean;
  /** A mouse is exact, so it may begin at the press itself. */
  mouseAtOnce?: boolean;
  move(drag: Drag): void;
  /** `flick` is the direction of a quick last move, or 0. A drag that the browser took over has no outcome. */
  end(outcome?: { distance: number; flick: number }): void;
}

type DragHandlers = Record<`onPointer${'Down' | 'Move' | 'Up' | 'Cancel'}`, (event: PointerEvent) => void> & {
  onTouchMove(event: TouchEvent): void;
};

interface Finger {
  down: PointerEvent;
  distance: number;
  movedAt: number;
  /** Pixels per millisecond. */
  speed: number;
  dragging: boolean;
  /** It is heading the right way, but has not gone far enough to tell. */
  promising?: boolean;
}

/** No tap is perfectly still. */
const SLOP_PX = 10;
const FLICK = { speed: 0.5, distance: 30, withinMs: 100 };

/** WebKit clicks the button on which a mouse's drag began, if that button came along. */
function swallowClick(): void {
  const swallow = (event: Event): void => event.stopPropagation();
  addEventListener('click', swallow, true);
  setTimeout(() => removeEventListener('click', swallow, true));
}

/** The handlers that follow one finger along one axis. A tap is no drag, and neither is a swipe across the axis. */
export function useDrag({ axis, accepts, mouseAtOnce, move, end }: DragOptions): DragHandlers {
  const current = useRef<Finger | undefined>(undefined);
  const fingerOf = ({ pointerId }: PointerEvent): Finger | undefined =>
    current.current?.down.pointerId === pointerId ? current.current : undefined;

  function begin(finger: Finger, event: PointerEvent): void {
    finger.dragging = true;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  }

  function onPointerDown(event: PointerEvent): void {
    if (event.button !== 0 || !event.isPrimary) return;
    current.current = { down: event, distance: 0, movedAt: event.timeStamp, speed: 0, dragging: false };
    if (!mouseAtOnce || event.pointerType !== 'mouse' || !accepts(0, event)) return;
    event.stopPropagation();
    begin(current.current, event);
    onPointerMove(event);
  }

  function onPointerMove(event: PointerEvent): void {
    const finger = fingerOf(event);
    if (!finger) return;
    const [dx, dy] = [event.clientX - finger.down.clientX, event.clientY - finger.down.clientY];
    const [distance, aside] = axis === 'x' ? [dx, Math.abs(dy)] : [dy, Math.abs(dx)];
    if (!finger.dragging) {
      // With no button down, a mouse was let go somewhere else.
      finger.promising = event.buttons > 0 && Math.abs(distance) > aside && accepts(distance, finger.down);
      if (Math.hypot(dx, dy) < SLOP_PX) return;
      if (!finger.promising) {
        current.current = undefined;
        return;
      }
      begin(finger, event);
    }
    const step = distance - finger.distance;
    const speed = step / Math.max(event.timeStamp - finger.movedAt, 1);
    Object.assign(finger, { distance, speed, movedAt: event.timeStamp });
    move({ distance, step, aside, event });
  }

  function release(event: PointerEvent): void {
    const finger = fingerOf(event);
    if (!finger) return;
    current.current = undefined;
    if (!finger.dragging) return;
    swallowClick();
    const { distance, speed, movedAt } = finger;
    const quick = Math.abs(speed) > FLICK.speed && event.timeStamp - movedAt < FLICK.withinMs;
    const flick = quick && Math.abs(distance) > FLICK.distance ? Math.sign(speed) : 0;
    end(event.type === 'pointerup' ? { distance, flick } : undefined);
  }

  return {
    onPointerDown,
    onPointerMove,
    onPointerUp: release,
    onPointerCancel: release,
    // Otherwise the browser would begin to scroll, and take the finger away.
    onTouchMove(event) {
      if (event.cancelable && (current.current?.dragging || current.current?.promising)) event.preventDefault();
    },
  };
}
