import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createMergePatch, differs } from '../../src/protocol/merge-patch.js';

it('finds a difference exactly where there is a patch', () => {
  const leaf = fc.constantFrom(undefined, 0, 1, 'a', [], [1], [1, 2], [{ src: 'a' }], [{ src: 'b' }]);
  const objectOf = (value) => fc.dictionary(fc.constantFrom('a', 'constructor', '__proto__'), value, { maxKeys: 2 });
  const state = objectOf(fc.oneof(leaf, objectOf(leaf)));
  const check = (before, after) => {
    expect(differs(before, after)).toBe(createMergePatch(before, after) !== undefined);
    expect(differs(after, structuredClone(after))).toBe(false);
  };
  fc.assert(fc.property(state, state, check), { seed: 4, numRuns: 2000 });
});
