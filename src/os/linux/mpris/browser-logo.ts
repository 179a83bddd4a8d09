import { closeSync, constants, openSync, readSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Chromium's temporary files have names such as `.org.chromium.Chromium.H6oSLt`. */
const TEMPORARY_FILE = /^file:.*\/\.[^/]+\.\w{6}$/;
/** How a PNG of 256 by 256 pixels begins. */
const LOGO_HEADER = Buffer.from('89504e470d0a1a0a0000000d494844520000010000000100', 'hex');

/**
 * Chromium gives its own logo for a cover while the real one loads, and where there is none. It shrinks real ones to
 * 150 pixels, so the size tells them apart. The read is synchronous, to keep readings in order; it is of 24 bytes.
 */
export function isBrowserLogo(url: string): boolean {
  if (!TEMPORARY_FILE.test(url)) return false;
  const header = Buffer.alloc(LOGO_HEADER.length);
  try {
    const file = openSync(fileURLToPath(url), constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      readSync(file, header, 0, header.length, 0);
    } finally {
      closeSync(file);
    }
  } catch {
    // A cover that cannot be read is the cover loader's business.
    return false;
  }
  return header.equals(LOGO_HEADER);
}
