/** How often a key is drawn, and how ticks are gathered, on a clock that the test moves. */
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Screen } from '../../src/streamdeck/screen.js';
import { Ticks } from '../../src/streamdeck/ticks.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A key whose title never stops scrolling, and whose artist is the number of changes so far. */
function scrollingKey() {
  const sent = [];
  let changes = 0;
  const start = performance.now();
  const setImage = (image) => sent.push({ at: performance.now(), image });
  const screen = new Screen({
    action: { isKey: () => true, isDial: () => false, setImage },
    coverOf: () => undefined,
    look() {
      const player = { title: 'W'.repeat(200), artist: `take${changes}`, playbackState: 'playing' };
      return { face: { player, showsText: true, scrollTime: 2 + (performance.now() - start) / 1000 } };
    },
  });
  const change = () => {
    changes++;
    screen.refresh();
  };
  screen.refresh();
  return { screen, sent, change, isCurrent: () => sent.at(-1).image.includes(`take${changes}%3C`) };
}

describe('a key', () => {
  it('gets fewer than ten pictures in any second, and always the last', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(150), { minLength: 30, maxLength: 60 }), (pauses) => {
        const { screen, sent, change, isCurrent } = scrollingKey();
        for (const pause of pauses) {
          vi.advanceTimersByTime(pause);
          change();
        }
        vi.advanceTimersByTime(131);
        screen.stop();
        expect(isCurrent()).toBe(true);
        expect(sent.filter(({ at }, index) => index >= 9 && at - sent[index - 9].at <= 1000)).toEqual([]);
      }),
      { seed: 14, numRuns: 20 },
    );
  });

  it('shows a change at once, at any moment of a scrolling title', () => {
    const { sent, change, isCurrent } = scrollingKey();
    for (let pause = 300; pause < 440; pause += 7) {
      vi.advanceTimersByTime(pause);
      change();
      expect(isCurrent()).toBe(true);
    }
    expect(sent.length).toBeGreaterThan(50);
  });
});

describe('the ticks of a dial', () => {
  function dial(replyMs, accepts = true) {
    const sent = [];
    const ticks = new Ticks((count) => {
      sent.push(count);
      return new Promise((resolve) => setTimeout(resolve, replyMs, accepts));
    });
    return { ticks, sent };
  }

  it('all arrive, with at most one command after the last', async () => {
    const turns = fc.array(fc.tuple(fc.integer({ min: -5, max: 5 }), fc.nat(40)), { minLength: 1, maxLength: 40 });
    const sum = (counts) => counts.reduce((total, count) => total + count, 0);
    const property = fc.asyncProperty(turns, fc.nat(1000), async (events, replyMs) => {
      const { ticks, sent } = dial(replyMs);
      for (const [count, pause] of events) {
        await vi.advanceTimersByTimeAsync(pause);
        ticks.add(count);
      }
      const atTheEnd = sent.length;
      await vi.runAllTimersAsync();
      expect(sum(sent)).toBe(sum(events.map(([count]) => count)));
      expect(sent.length - atTheEnd).toBeLessThanOrEqual(1);
    });
    await fc.assert(property, { seed: 14 });
  });

  it('are dropped behind a command that fails', async () => {
    const { ticks, sent } = dial(2000, false);
    for (const count of [1, 2, 3]) ticks.add(count);
    await vi.runAllTimersAsync();
    ticks.add(4);
    expect(sent).toEqual([1, 4]);
  });
});
