import * as koffi from 'koffi';
import { library } from './native.js';

const KEYBOARD = 1;
const EXTENDED = 1;
const UP = 2;

const INPUT = koffi.struct('INPUT', {
  type: 'uint32',
  key: koffi.struct({ code: 'uint16', scan: 'uint16', flags: 'uint32', time: 'uint32', extra: 'uintptr_t' }),
  // The mouse's part of the union is that much longer.
  rest: koffi.array('uint8', 8),
});

const sendInput = library('user32.dll')('uint32', 'SendInput', 'uint32', 'INPUT *', 'int32');

export function pressKey(code: number): void {
  const strokes = [EXTENDED, EXTENDED | UP].map((flags) => ({ type: KEYBOARD, key: { code, flags } }));
  if (sendInput(strokes.length, strokes, koffi.sizeof(INPUT)) !== strokes.length) {
    throw new Error('Windows takes no keys now, as when the screen is locked');
  }
}
