/** What macOS denies to a login agent but not to a terminal, with a nowplayd that takes its OS for a Mac. */
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { launchd } from '../../../src/os/macos/launchd.js';
import { scratchFolder } from '../../support/app.js';
import { run } from '../../support/command-line.js';
import { describeWith } from '../../support/needs.js';
import { isolatedEnv } from '../../support/server.js';
import { macForTest, serverOn } from './rig.js';
import { IINA } from './stand-in/mac.js';

const ROOT = join(import.meta.dirname, '../../..');

function asMac(more = '') {
  const file = join(scratchFolder(), 'mac.cjs');
  writeFileSync(file, `Object.defineProperty(process, 'platform', { value: 'darwin' });\n${more}`);
  return { NODE_OPTIONS: `-r ${file}` };
}

/** As without the Local Network permission, every connection fails before a packet is sent. */
const NO_LOCAL_NETWORK = `require('node:net').Socket.prototype.connect = function () {
  const error = Object.assign(new Error('connect EHOSTUNREACH'), { code: 'EHOSTUNREACH' });
  process.nextTick(() => this.destroy(error));
  return this;
};`;

describeWith('native')('a service on a Mac', () => {
  it('names the Local Network permission when its broker is out of reach, and serves on', async () => {
    const mac = await macForTest();
    mac.open(IINA);
    const env = { ...asMac(NO_LOCAL_NETWORK), NOWPLAYD_MQTT_URL: 'mqtt://127.0.0.1:1' };
    const { server, observer } = await serverOn(mac, env);
    await expect.poll(server.output).toMatch(/EHOSTUNREACH.*Privacy & Security > Local Network, turn on/);
    await expect.poll(observer.ids).toEqual([IINA.bundleId]);
    await observer.command('pause');
    await expect.poll(() => observer.state().nowPlaying.playbackState).toBe('paused');
  });

  it('is warned of, by `service install` and by the doctor, when nowplayd lies in Downloads', async () => {
    const home = scratchFolder();
    const clone = join(home, 'Downloads/nowplayd-main');
    for (const part of ['dist', 'package.json']) cpSync(join(ROOT, part), join(clone, part), { recursive: true });
    for (const part of ['node_modules', 'openapi']) symlinkSync(join(ROOT, part), join(clone, part));
    const env = { ...isolatedEnv(home), NOWPLAYD_MACOS_BIN: '/nowhere' };
    const nowplayd = (moreEnv, ...args) =>
      run(process.execPath, [join(clone, 'dist/cli/main.js'), ...args], { env: { ...env, ...moreEnv } });

    const { stderr } = await nowplayd(asMac(), 'service', 'install', '--print');
    expect(stderr).toMatch(/^macOS may keep a service out of Downloads, .*npm install -g/);
    const { stdout } = await nowplayd({}, 'doctor', '--sources', 'macos', '--port', '0');
    expect(stdout).toMatch(/warn +folder +nowplayd is installed in Downloads.*\n +To do: .*npm install -g/);
  });
});

describe('the launchd agent', () => {
  const { define, read, caveatOf } = launchd();

  it.each([
    [['/usr/local/bin/node', '/usr/local/lib/nowplayd/main.js', 'serve', '--lan'], {}, undefined],
    [['/bin/node', '~/Documents-old/main.js', 'serve'], {}, undefined],
    [['/bin/node', '~/documents/nowplayd/main.js', 'serve'], {}, /out of Documents.*npm install -g/],
    [['/bin/node', '~/Library/Mobile Documents/x/main.js', 'serve'], {}, /out of iCloud Drive/],
    [['/bin/node', '/opt/main.js', 'serve', '--data-dir=~/Desktop'], {}, /out of Desktop.*Move that/],
    [
      ['/bin/node', '/opt/main.js', 'serve'],
      { NOWPLAYD_MQTT_CA: `${homedir()}/Downloads/ca.pem` },
      /ca\.pem.*Move that/,
    ],
  ])('has a caveat for %j with %j only if a guarded folder is in it', (command, env, caveat) => {
    const launch = { command: command.map((word) => word.replace('~', homedir())), env };
    expect(caveatOf(launch)).toEqual(caveat && expect.stringMatching(caveat));
  });

  it('reads back whatever it defined', () => {
    const word = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('&#38;', '&amp;', '</array>', 'a\r\nb', ''));
    const env = fc.dictionary(fc.stringMatching(/^[A-Z][A-Z_]*$/), word, { noNullPrototype: true });
    const launches = fc.record({ command: fc.array(word, { minLength: 1 }), env }, { noNullPrototype: true });
    fc.assert(
      fc.property(launches, (launch) => void expect(read(define(launch))).toEqual(launch)),
      { seed: 19, numRuns: 300 },
    );
  });

  it("reads the file of version 0.1.0, also after Apple's tools have written it, and no other program's", () => {
    const released = readFileSync(join(import.meta.dirname, 'agent-0.1.0.plist'), 'utf8');
    const launch = {
      command: ['/opt/homebrew/bin/node', '/Users/me/R&B <1>/dist/cli/main.js', 'serve', '--lan'],
      env: { NOWPLAYD_MQTT_URL: 'mqtt://127.0.0.1' },
    };
    expect(read(released)).toEqual(launch);
    expect(read(released.replace('&#38;', '&amp;').replaceAll('</key><', '</key>\n\t<'))).toEqual(launch);
    expect(read(released.replace('local.nowplayd', 'org.example'))).toBeUndefined();
  });
});
