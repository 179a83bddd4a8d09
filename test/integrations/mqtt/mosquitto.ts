import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from '../../support/app.js';
import { keepRunning, run } from '../../support/command-line.js';
import { freeze, startDaemon } from '../../support/daemon.js';
import { freePort } from '../../support/free-port.js';

/** A real broker on loopback that forgets everything when it is killed, with its own tools as the other side. */
export async function startMosquitto({ password, tls, websocket } = {}) {
  const folder = scratchFolder();
  const port = await freePort();
  const settings = [`user ${userInfo().username}`, `listener ${port} 127.0.0.1`, `allow_anonymous ${!password}`];
  const client = ['-h', '127.0.0.1', '-p', `${port}`];
  if (password) {
    await run('mosquitto_passwd', ['-b', '-c', join(folder, 'passwords'), 'me', password]);
    settings.push(`password_file ${folder}/passwords`);
    client.push('-u', 'me', '-P', password);
  }
  if (tls) {
    settings.push(`certfile ${tls.cert}`, `keyfile ${tls.key}`);
    client.push('--cafile', tls.cert);
  }
  const socketPort = websocket && (await freePort());
  if (websocket) settings.push(`listener ${socketPort} 127.0.0.1`, 'protocol websockets', 'socket_domain ipv4');
  writeFileSync(join(folder, 'mosquitto.conf'), `${settings.join('\n')}\n`);

  let daemon: ReturnType<typeof startDaemon>;
  const broker = {
    port,
    url: websocket ? `ws://127.0.0.1:${socketPort}` : `mqtt://127.0.0.1:${port}`,
    async launch() {
      daemon = startDaemon('/usr/sbin/mosquitto', ['-c', join(folder, 'mosquitto.conf')]);
      await daemon.ready((output) => /mosquitto version \S+ running/.test(output));
    },
    kill: () => daemon.stop(),
    freeze: () => freeze(daemon.pid),
    async publish(topic, message, ...flags) {
      const { code } = await run('mosquitto_pub', [...client, '-q', '1', '-t', topic, '-m', message, ...flags]);
      expect(code).toBe(0);
    },
    /** Follows every topic. `all` gives a topic's messages as bytes, and `last` its newest as text. */
    listen() {
      const { lines } = keepRunning('mosquitto_sub', [...client, '-t', '#', '-F', '%t %x']);
      const all = (topic) =>
        lines()
          .filter((line) => line.startsWith(`${topic} `))
          .map((line) => Buffer.from(line.slice(topic.length + 1), 'hex'));
      const last = (topic) => all(topic).at(-1)?.toString();
      return { all, last, json: (topic) => JSON.parse(last(topic) ?? '{}') };
    },
  };
  await broker.launch();
  onTestFinished(broker.kill);
  return broker;
}
