import { MEDIA_SESSION_ACTIONS, type MediaSessionAction } from '../../../../src/protocol/actions.js';
import type { Player } from '../../../../src/protocol/state.js';

/** In anything longer, such as a podcast or a film, a few seconds back is wanted more often than the next item. */
const LONG_SECONDS = 20 * 60;

/**
 * The player's actions that get a button on the lock screen. Apple's has one place on each side of Play, and gives it
 * to the skips whenever a page offers them. Every browser on an iPhone is WebKit, and none there calls itself Chrome.
 */
export function lockScreenActions({ actions, duration = 0 }: Player, userAgent: string): MediaSessionAction[] {
  const isApple = /AppleWebKit/.test(userAgent) && !/Chrom(e|ium)\//.test(userAgent);
  const tracksOnly = isApple && actions.includes('nexttrack') && duration <= LONG_SECONDS;
  return MEDIA_SESSION_ACTIONS.filter(
    (action) => actions.includes(action) && !(tracksOnly && (action === 'seekforward' || action === 'seekbackward')),
  );
}
