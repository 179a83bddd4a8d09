/** Steps that work on a page of Playwright's and on a window of test/support/webkit.ts alike. */
import { setTimeout as delay } from 'node:timers/promises';

/** Waits until `found` gives something. An error counts as not yet, since the page may be loading. */
export async function until(found) {
  let reason: unknown;
  for (const deadline = Date.now() + 20_000; Date.now() < deadline; await delay(20)) {
    try {
      const value = await found();
      if (value) return value;
    } catch (error) {
      reason = error;
    }
  }
  throw new Error(`It never came true: ${found}`, { cause: reason });
}

const textOf = (page) => page.evaluate(() => document.body.textContent);

/** Waits until this text is in the page. */
export async function seen(page, text) {
  await until(async () => (await textOf(page)).includes(text)).catch(async () => {
    throw new Error(`The page never said "${text}". It says:\n${await textOf(page)}`);
  });
}

/** Where a control stands once it is enabled and at rest. `name` is the start of its label or text, or a `.class`. */
export function boxOf(page, name) {
  return until(() =>
    page.evaluate((wanted) => {
      const root = document.querySelector('dialog[open]') ?? document;
      const found = wanted.startsWith('.')
        ? root.querySelector(wanted)
        : [...root.querySelectorAll('button:enabled, input:enabled')].find((one) =>
            (one.getAttribute('aria-label') ?? one.textContent).startsWith(wanted),
          );
      if (!found || document.querySelector('.sheet-panel')?.getAnimations().length) return null;
      const { x, y, width, height } = found.getBoundingClientRect();
      return { x, y, width, height };
    }, name),
  );
}

/**
 * Puts a finger on a control, at a share of its width. `moveBy` is in pixels from there. Chromium takes real touches.
 * WebKit for GTK takes none from its driver, so there the page is told that the mouse's events come from a finger.
 */
export async function touch(page, name, share = 0.5) {
  const box = await boxOf(page, name);
  const [x, y] = [box.x + box.width * share, box.y + box.height / 2];
  const finger = await (page.context ? realFinger : mouseAsFinger)(page, x, y);
  let at = [0, 0];
  return {
    width: box.width,
    lift: finger.lift,
    async moveBy(dx, dy = 0) {
      for (const part of [1 / 3, 2 / 3, 1]) {
        await finger.moveTo(x + at[0] + (dx - at[0]) * part, y + at[1] + (dy - at[1]) * part);
      }
      at = [dx, dy];
    },
    /** Rests first, so that the lift is no flick. */
    letGo: () => delay(150).then(finger.lift),
  };
}

export async function tap(page, name, share) {
  await (await touch(page, name, share)).lift();
}

async function realFinger(page, x, y) {
  const input = await page.context().newCDPSession(page);
  const send = (type, ...touchPoints) => input.send('Input.dispatchTouchEvent', { type, touchPoints });
  await send('touchStart', { x, y });
  return { moveTo: (x, y) => send('touchMove', { x, y }), lift: () => send('touchEnd').then(() => input.detach()) };
}

async function mouseAsFinger(page, x, y) {
  await page.evaluate(() => void Object.defineProperty(PointerEvent.prototype, 'pointerType', { value: 'touch' }));
  await page.mouse.move(x, y);
  await page.mouse.down();
  return { moveTo: page.mouse.move, lift: page.mouse.up };
}

/** What is cut off at the sides, needs scrolling to be reached, is too small to tap, or lies under something else. */
export function layoutFaults(page) {
  return page.evaluate(async () => {
    // The page measures itself in the frame after a change of size.
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    const dialog = document.querySelector('dialog[open]');
    const faults = document.getElementById('app').scrollWidth > innerWidth ? ['The page is wider than the screen'] : [];
    for (const control of (dialog ?? document).querySelectorAll('button, input')) {
      const target = control.closest('label, .slider') ?? control;
      const { width, height, left, right, top, bottom } = target.getBoundingClientRect();
      const name = control.getAttribute('aria-label') ?? control.textContent;
      if (target.getClientRects().length === 0) continue;
      if (Math.min(width, height) < 43.9) faults.push(`${name} is ${width} by ${height}`);
      if (left < 0 || right > innerWidth) faults.push(`${name} is cut off`);
      if (dialog) continue;
      if (bottom > innerHeight) faults.push(`${name} is below the screen`);
      else if (!target.contains(document.elementFromPoint(left + width / 2, top + height / 2)))
        faults.push(`${name} is covered`);
    }
    return faults;
  });
}
