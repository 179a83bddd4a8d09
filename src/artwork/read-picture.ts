/** The bytes of a picture that is itself in the text that names it. */
import { badPicture, refuseIfTooLarge } from './picture-errors.js';

/** Base64, as it is or in a `data:` URL. Line breaks and the URL-safe alphabet are fine. */
export function decodePicture(text: string): Buffer {
  const header = /^\s*data:([^,]{0,200}),/i.exec(text);
  const payload = text.slice(header?.[0].length);
  const isBase64 = !header || /;\s*base64\s*$/i.test(header[1] ?? '');
  const plain = header && payload.includes('%') ? unescapeBytes(payload) : payload;
  if (isBase64 && /[^\w+/=\s-]/.test(plain)) throw badPicture('it is not base64, a data: URL or an http(s) address');
  const bytes = Buffer.from(plain, isBase64 ? 'base64' : 'latin1');
  refuseIfTooLarge(bytes.length);
  return bytes;
}

/** Undoes percent-encoding, giving one character for each byte. */
export function unescapeBytes(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
