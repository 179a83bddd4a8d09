import { expect, onTestFinished } from 'vitest';
import { colorOf } from '../support/pictures.js';
import { startHost } from './host.js';

/** The packed plugin under our host, until the test ends. `options` are those of `startHost`. */
export async function hostForTest(options) {
  const host = await startHost(options);
  onTestFinished(host.stop);
  return host;
}

/** The plugin on the computer of this server. */
export const hostBeside = (server, options) => hostForTest({ env: { NOWPLAYD_DATA_DIR: server.dataDir }, ...options });

export const shows = (control, text) => expect.poll(control.texts).toContain(text);

/** The main colour of the cover in a key's picture, if it has one. */
export async function coverColor(control) {
  const [, base64] = /base64,([^"]+)/.exec(control.svg()) ?? [];
  return base64 && colorOf(Buffer.from(base64, 'base64'));
}

export const isLit = (control) => control.svg().includes('fill="url(#brand)"');
