/** How long to wait before the next attempt. The first comes at once. */
export function backOffMs(failures: number): number {
  return failures === 0 ? 0 : Math.min(125 * 2 ** failures, 300_000);
}

/** A helper that has run for this long was sound, and its end starts the back-off anew. */
export const SOUND_AFTER_MS = 30_000;
