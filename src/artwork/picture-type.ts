/** SVG is left out: it can hold scripts, name files, and take any time to draw. */
const SIGNATURES = {
  JPEG: /^\xff\xd8\xff/,
  PNG: /^\x89PNG\r\n/,
  WebP: /^RIFF.{4}WEBP/s,
  GIF: /^GIF8[79]a/,
  AVIF: /^.{4}ftyp(avif|avis|mif1)/s,
  TIFF: /^(II\*\0|MM\0\*)/,
  BMP: /^BM.{13}\0\0\0/s,
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the signature is made of them.
  ICO: /^\0\0\x01\0[^\0]\0/,
};

export type PictureFormat = keyof typeof SIGNATURES;

export const PICTURE_FORMATS = Object.keys(SIGNATURES) as PictureFormat[];

/** A tag reader that mistakes the end of a picture's description leaves the rest of that before the picture. */
const MOST_STRAY_BYTES = 256;

/** The raster format that the bytes have, if it is one that we read, and where in them it starts. */
export function findPicture(bytes: Uint8Array): { format: PictureFormat; start: number } | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, MOST_STRAY_BYTES));
  const format = PICTURE_FORMATS.find((name) => SIGNATURES[name].test(head));
  if (format) return { format, start: 0 };
  const late = /(\xff\xd8\xff)|\x89PNG\r\n/.exec(head);
  return late ? { format: late[1] ? 'JPEG' : 'PNG', start: late.index } : undefined;
}
