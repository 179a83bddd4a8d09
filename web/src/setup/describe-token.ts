import type { Scope, TokenInfo } from '../../../src/protocol/access.js';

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

function ago(time: number, now: number): string {
  const seconds = (now - time) / 1000;
  const [unit, size] = UNITS.find(([, length]) => seconds >= length) ?? [];
  return unit && size ? new Intl.RelativeTimeFormat('en').format(-Math.floor(seconds / size), unit) : 'just now';
}

export function describeUse({ createdAt, lastUsedAt }: TokenInfo, now: number): string {
  return lastUsedAt === undefined ? `Made ${ago(createdAt, now)}, no use seen` : `Used ${ago(lastUsedAt, now)}`;
}
