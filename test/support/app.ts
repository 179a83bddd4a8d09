import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import supertest from 'supertest';
import { onTestFinished } from 'vitest';
import { loadSettings } from '../../src/server/settings.js';
import { startServer } from '../../src/server/start-server.js';
import { apiClient } from './api.js';
import { fakeClock } from './fake-clock.js';
import { startServer as startProcess } from './server.js';
import { stubSource } from './stub-source.js';

const ADMIN = 'an-admin-token-that-is-long-enough';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'nowplayd-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** The built server as a process, until the test ends. `options` are those of `startServer` in server.ts. */
export async function serverForTest(options) {
  const server = await startProcess(options);
  onTestFinished(server.stop);
  return server;
}

/** The whole server inside the test's process, on a real port, with a clock and a source that the test moves. */
export async function startApp({ dataDir = scratchFolder(), token = ADMIN, ...flags } = {}) {
  const clock = fakeClock();
  const logged = [];
  const log = pino({ level: 'debug' }, { write: (line) => logged.push(line) });
  const settings = await loadSettings({ port: 0, sources: 'none', dataDir, ...flags }, { NOWPLAYD_TOKEN: token });
  const server = await startServer({ settings, log, clock, env: {} });
  const stop = () => Promise.all([server.stop(), clock.advance(1000).then(() => clock.advance(1000))]);
  onTestFinished(stop);
  await server.sourcesTried;
  const source = stubSource(clock);
  await server.hub.attach(source);
  const http = supertest.agent(server.app.server).auth(token, { type: 'bearer' });
  return { ...server, ...apiClient(server.urls().local, token), http, clock, source, logged, dataDir, stop };
}
