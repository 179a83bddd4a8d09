/** RFC 7396 merge patches. Objects are rebuilt from entries, so a key such as `__proto__` is an ordinary key. */

export type MergePatch = Record<string, unknown>;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Whether there would be a patch between two values. It stops at the first difference, and builds nothing. */
export function differs(before: unknown, after: unknown): boolean {
  if (before === after) return false;
  if (typeof before !== 'object' || typeof after !== 'object' || !before || !after) return true;
  if (Array.isArray(before) !== Array.isArray(after)) return true;
  const [was, is] = [before as Record<string, unknown>, after as Record<string, unknown>];
  for (const key in is) if (differs(Object.hasOwn(was, key) ? was[key] : undefined, is[key])) return true;
  for (const key in was) if (!Object.hasOwn(is, key) && was[key] !== undefined) return true;
  return false;
}

/** The patch that turns `before` into `after`, or undefined if they are equal. Neither may hold `null`. */
export function createMergePatch(before: object, after: object): MergePatch | undefined {
  const old = new Map<string, unknown>(Object.entries(before));
  const changes: [string, unknown][] = [];
  for (const [key, value] of Object.entries(after)) {
    if (value === undefined) continue;
    const was = old.get(key);
    old.delete(key);
    if (was === value) continue;
    if (isObject(was) && isObject(value)) {
      const inner = createMergePatch(was, value);
      if (inner) changes.push([key, inner]);
    } else if (!Array.isArray(value) || JSON.stringify(was) !== JSON.stringify(value)) {
      changes.push([key, value]);
    }
  }
  for (const [key, was] of old) if (was !== undefined) changes.push([key, null]);
  return changes.length > 0 ? Object.fromEntries(changes) : undefined;
}

/** A patched copy of `target`, which shares the parts that did not change. */
export function applyMergePatch<T extends object>(target: T, patch: MergePatch): T {
  const merged = new Map<string, unknown>(Object.entries(target));
  for (const [key, value] of Object.entries(patch)) {
    const was = merged.get(key);
    if (value === null) merged.delete(key);
    else merged.set(key, isObject(value) ? applyMergePatch(isObject(was) ? was : {}, value) : value);
  }
  return Object.fromEntries(merged) as T;
}
