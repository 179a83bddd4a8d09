import type { Scope } from '../../../src/protocol/access.js';

const DEEDS = { read: 'sees', control: 'controls', publish: 'publishes' };
const UNITS: [Intl.RelativeTimeFormatUnit, seconds: number][] = [
  ['year', 365 * 86_400],
  ['month', 30 * 86_400],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
];

export function describeScopes(scopes: Scope[]): string {
  if (scopes.includes('admin')) return 'Can do everything';
  const deeds = Object.entries(DEEDS).flatMap(([scope, deed]) => (scopes.includes(scope as Scope) ? deed : []));
  return new Intl.ListFormat('en-GB').format(deeds).replace(/./, (first) => first.toUpperCase());
}

export function describeUse(lastUsedAt: number | undefined, now: number): string {
  // Tokens from before uses were noted have none either, so this does not say "never".
  if (lastUsedAt === undefined) return 'No use seen yet';
  const seconds = (now - lastUsedAt) / 1000;
  const [unit, size] = UNITS.find(([, length]) => seconds >= length) ?? [];
  if (!unit || !size) return 'Used just now';
  return `Used ${new Intl.RelativeTimeFormat('en').format(-Math.floor(seconds / size), unit)}`;
}
