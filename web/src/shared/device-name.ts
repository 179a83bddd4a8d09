/** In both lists the order matters: Android also claims to be Linux, and nearly every browser to be Safari. */
const DEVICES = {
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  Mac: /Macintosh/,
  Windows: /Windows/,
  Linux: /Linux/,
};
const BROWSERS = { Edge: /Edg/, Firefox: /Firefox|FxiOS/, Chrome: /Chrome|CriOS/, Safari: /Safari/ };

/** What the list of tokens calls this device, such as "Safari on iPhone". */
export function deviceName(userAgent: string): string {
  const among = (names: Record<string, RegExp>): string | undefined =>
    Object.entries(names).find(([, sign]) => sign.test(userAgent))?.[0];
  return [among(BROWSERS) ?? 'Remote', among(DEVICES)].filter(Boolean).join(' on ');
}
