import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder, startApp } from '../support/app.js';
import { run } from '../support/command-line.js';
import { describeWith } from '../support/needs.js';
import { isolatedEnv } from '../support/server.js';
import { UUID, unpack } from './host.js';

const ROOT = join(import.meta.dirname, '../..');
const read = (...path) => readFileSync(join(...path), 'utf8');

describeWith('zip')('the packed plugin', () => {
  it("is a download that needs no token, and passes Elgato's validation without a warning", async () => {
    const scratch = scratchFolder();
    const response = await fetch(`${(await startApp()).url}/nowplayd.streamDeckPlugin`);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': 'attachment; filename="nowplayd.streamDeckPlugin"',
    });
    writeFileSync(join(scratch, 'download'), Buffer.from(await response.arrayBuffer()));
    const folder = unpack(scratch, join(scratch, 'download'));
    const manifest = JSON.parse(read(folder, 'manifest.json'));
    // Validation would fetch it.
    expect(manifest).not.toHaveProperty('URL');
    expect(manifest.Version).toBe(`${JSON.parse(read(ROOT, 'package.json')).version}.0`);
    expect(manifest.Actions.map((action) => action.UUID)).toEqual(
      ['nowplaying', 'command', 'volume', 'seek', 'player'].map((name) => `${UUID}.${name}`),
    );

    const tool = join(ROOT, 'node_modules/@elgato/cli/bin/streamdeck.mjs');
    const args = [tool, 'validate', folder, '--no-update-check'];
    const { code, stdout } = await run(process.execPath, args, { env: isolatedEnv(scratch) });
    expect([code, stdout]).toEqual([0, expect.stringContaining('Validation successful')]);
  });

  it('holds the licence of each library in it, and nothing of the server', () => {
    const licences = read(unpack(scratchFolder()), 'THIRD-PARTY-LICENSES.md').split(/^## /m).slice(1);
    const names = licences.map((licence) => licence.split(' ')[0]);
    expect(names).toEqual(expect.arrayContaining(['@elgato/streamdeck', 'ws']));
    expect(names.filter((name) => /fastify|sharp|koffi|dbus|pino/.test(name))).toEqual([]);
    for (const licence of licences) expect(licence).toContain('Permission is hereby granted');
  });

  it("leaves the installed server with no need of Elgato's packages", () => {
    const { dependencies, optionalDependencies } = JSON.parse(read(ROOT, 'package.json'));
    expect(JSON.stringify([dependencies, optionalDependencies])).not.toContain('@elgato');
    const built = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((name) => name.endsWith('.js'));
    expect(built.length).toBeGreaterThan(100);
    expect(built.filter((name) => read(ROOT, 'dist', name).includes('@elgato'))).toEqual([]);
  });
});
