import { ECHO_SECONDS } from '../../../../src/protocol/echo-mark.js';

const SAMPLE_RATE = 8000;
/** Browsers ignore true silence. At 20 Hz and -60 dB the tone counts as sound, yet nobody can hear it. */
const HERTZ = 20;
const AMPLITUDE = 33;

/** A WAV file, 16-bit mono, that loops without a click. Android gives no controls to five seconds or less. */
export function quietLoop(): Blob {
  const samples = Int16Array.from({ length: Math.round(ECHO_SECONDS * SAMPLE_RATE) }, (_, at) =>
    Math.round(AMPLITUDE * Math.sin((2 * Math.PI * HERTZ * at) / SAMPLE_RATE)),
  );
  const long = (...values: number[]): Uint32Array<ArrayBuffer> => Uint32Array.from(values);
  const short = (...values: number[]): Uint16Array<ArrayBuffer> => Uint16Array.from(values);
  const format = ['fmt ', long(16), short(1, 1), long(SAMPLE_RATE, SAMPLE_RATE * 2), short(2, 16)];
  const data = ['data', long(samples.byteLength), samples];
  return new Blob(['RIFF', long(36 + samples.byteLength), 'WAVE', ...format, ...data], { type: 'audio/wav' });
}
