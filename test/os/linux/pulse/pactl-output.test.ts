import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  concernsOutput,
  outputOf,
  parseChannels,
  parseMuted,
  volumeArguments,
} from '../../../../src/os/linux/pulse/pactl-output.js';
import { systemOutputSchema } from '../../../../src/protocol/state.js';

const STEREO =
  'Volume: front-left: 26214 /  40% / -23.88 dB,   front-right: 13107 /  20% / -41.94 dB\n        balance -0.50\n';

it.each([
  [STEREO, 0.4],
  ['Volume: mono: 0 /   0% / -inf dB\n', 0],
  ['Volume: mono: 32768 /  50%\n', 0.5],
  ['Volume: aux0: 157286 / 240% / 22.81 dB\n', 1],
])('reads the volume of %j', (text, volume) => {
  expect(outputOf(parseChannels(text), false).volume).toBe(volume);
});

it.each(['', 'Volume: (invalid)\n', 'Connection failure: Connection refused'])('finds no output in %j', (text) => {
  expect([parseChannels(text), parseMuted(text)]).toEqual([undefined, undefined]);
});

it.each([
  [[100, 100], ['32768']],
  [[0, 0], ['32768']],
  [[], ['32768']],
  [
    [200, 100],
    ['32768', '16384'],
  ],
])('keeps the balance of the channels %j', (channels, args) => {
  expect(volumeArguments(0.5, channels)).toEqual(args);
});

it.each([
  ["Event 'change' on sink #0", true],
  ["Event 'remove' on sink #3", true],
  ["Event 'change' on server #4294967295", true],
  ["Event 'new' on client #12", false],
  ["Event 'change' on sink-input #5", false],
])('reads again after %j: %s', (line, concerns) => {
  expect(concernsOutput(line)).toBe(concerns);
});

it('gives a valid output or none, however the text is damaged', () => {
  const place = fc.nat(STEREO.length);
  const noise = fc.oneof(fc.string({ unit: 'binary' }), fc.bigInt({ min: 0n }).map(String));
  let readable = 0;
  const check = (from, to, inserted) => {
    const channels = parseChannels(STEREO.slice(0, from) + inserted + STEREO.slice(to));
    if (!channels) return;
    readable++;
    expect(systemOutputSchema.safeParse(outputOf(channels, false)).error).toBeUndefined();
    for (const argument of volumeArguments(0.3, channels)) expect(argument).toMatch(/^\d+$/);
  };
  fc.assert(fc.property(place, place, noise, check), { seed: 7, numRuns: 2000 });
  expect(readable).toBeGreaterThan(500);
});
