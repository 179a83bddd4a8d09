import type { ServerInfo } from '../../../src/protocol/settings.js';

export const isOnThisComputer = (url: string): boolean =>
  /^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(url).hostname);

/** An address as a person reads it. */
export const shortAddress = (url: string): string => url.replace(/^http:\/\//, '');

/**
 * Where the server can be reached, best first. An address by which this page came from afar is known to work, and may be
 * a proxy's. A phone gets no `.local` name here, since it tries that by itself and has the IP address to fall back on.
 */
export function addressesOf(
  { local, lan, lasting }: ServerInfo['urls'],
  page: string,
): Record<'phone' | 'afar' | 'any', string[]> {
  const own = page.replace(/\/$/, '');
  const phone = [...new Set(isOnThisComputer(own) ? lan : [own, ...lan])];
  const afar = [...new Set([...phone, ...(lasting ? [lasting] : [])])];
  return { phone, afar, any: [...new Set(isOnThisComputer(own) ? [own, ...afar] : [...afar, local])] };
}
