/** test/fixtures/0.1.0 is a data folder of that release, copied while its server ran. */
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder, startApp } from '../support/app.js';

const RELEASED = join(import.meta.dirname, '../fixtures/0.1.0');
const SECRETS = [
  'np_92ba9795ca177a0909eab11a4faef6309dbe7f9195085346',
  'np_03fef9d67f2b21633b98721ed82ea18f6b13a4828a13f872',
  'np_0ff170476777249719c80babb06563c3e822fa85cf486822',
];
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

it("opens the first release's data folder whole, and leaves its files as they are", async () => {
  const dataDir = scratchFolder();
  cpSync(RELEASED, dataDir, { recursive: true });
  const app = await startApp({ dataDir });
  const statusOf = async (path, token) => (await app.request('GET', path, { token })).status;

  const { tokens } = JSON.parse(read(RELEASED, 'tokens.json'));
  expect(await app.get('/v1/tokens')).toEqual(tokens.map(({ hash, ...info }) => info));
  expect(app.tokens.hasPaired).toBe(true);
  const secrets = [...SECRETS, JSON.parse(read(RELEASED, 'owner.json')).token];
  expect(await Promise.all(secrets.map((token) => statusOf('/v1/state', token)))).toEqual([200, 200, 200, 200]);
  expect(await Promise.all(secrets.map((token) => statusOf('/v1/settings', token)))).toEqual([403, 403, 200, 200]);
  expect(await app.get('/v1/settings')).toMatchObject({ priority: ['spotify', 'mpv'], ignore: ['kdeconnect'] });
  expect(JSON.parse(read(dataDir, 'server.json'))).toMatchObject({ pid: process.pid, url: app.url });

  await app.request('PATCH', '/v1/settings', { body: { lan: false } });
  await app.stop();
  for (const name of readdirSync(RELEASED).filter((file) => file !== 'server.json')) {
    expect(read(dataDir, name), name).toBe(read(RELEASED, name));
  }
});
