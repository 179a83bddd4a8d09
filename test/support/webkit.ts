/**
 * WebKit, the engine of every iPhone, as Debian builds it for GTK. Suites that use it need the groups `webkit`,
 * `display` and `bus`. Each browser has an X display of its own, and can reach nothing but loopback.
 */
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startBus } from './bus.js';
import { freePort } from './free-port.js';

/** What Safari leaves of an iPhone's screen. */
const IPHONE = { width: 390, height: 664 };

const miniBrowser = () =>
  readdirSync('/usr/lib')
    .map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`)
    .find((path) => existsSync(path));

/** A SOCKS 5 proxy that takes every name for loopback, so that `onLan` addresses work as they do in Chromium. */
function loopbackProxy() {
  return createServer((near) => {
    near.on('error', () => {});
    near.once('data', () => {
      near.write(Buffer.of(5, 0));
      near.once('data', (request) => {
        const far = connect(request.readUInt16BE(request.length - 2), '127.0.0.1', () => {
          near.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
          near.pipe(far).pipe(near);
        });
        far.on('error', () => near.destroy());
        near.on('close', () => far.destroy());
      });
    });
  });
}

/** A display and a GTK profile on `bus`, with the environment and the arguments that lead a browser to them. */
async function startDesktop(bus, { colorScheme = 'light', reducedMotion, deviceScaleFactor = 1 }) {
  const screen = `${1400 * deviceScaleFactor}x${1000 * deviceScaleFactor}x24`;
  // Without -noreset it starts afresh whenever xdotool leaves it empty, and drops a browser that is connecting.
  const display = bus.run('Xvfb', ['-noreset', '-displayfd', '1', '-screen', '0', screen, '-nolisten', 'tcp']);
  const home = mkdtempSync(join(bus.dir, 'webkit-'));
  const gtk = join(home, '.config/gtk-3.0');
  mkdirSync(gtk, { recursive: true });
  // The toolbar would otherwise keep the window wider than a phone.
  writeFileSync(join(gtk, 'gtk.css'), 'button, entry, toolbar, toolbar * { min-width: 0; padding: 0; margin: 0 }');
  writeFileSync(join(gtk, 'settings.ini'), `[Settings]\ngtk-enable-animations=${reducedMotion !== 'reduce'}\n`);
  const proxy = loopbackProxy();
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return {
    args: [`--proxy=socks5://127.0.0.1:${proxy.address().port}`],
    env: {
      HOME: home,
      DISPLAY: `:${await display.ready((output) => /^\d+$/m.exec(output)?.[0])}`,
      GTK_THEME: `Adwaita:${colorScheme}`,
      GDK_SCALE: `${deviceScaleFactor}`,
      LIBGL_ALWAYS_SOFTWARE: '1',
    },
    async stop() {
      proxy.close();
      // Asked politely, it takes its socket and lock file with it.
      display.signal('SIGTERM');
      await display.exited;
    },
  };
}

/**
 * An automated WebKit window, with as much of Playwright's `Page` as steps for both engines need: `goto`, `reload`,
 * `evaluate`, `mouse`, `keyboard.type`, `setViewportSize` and `screenshot`. End it with `close`.
 *
 * The options are Playwright's too: `viewport`, `colorScheme`, `reducedMotion` and `deviceScaleFactor`.
 */
export async function launchWebKit({ viewport = IPHONE, ...options } = {}) {
  const bus = await startBus();
  const desktop = await startDesktop(bus, options);
  const port = await freePort();
  const driver = bus.run('WebKitWebDriver', [`--port=${port}`], { env: desktop.env });
  let base = `http://127.0.0.1:${port}`;

  async function ask(path, body) {
    const reply = await fetch(base + path, body && { method: 'POST', body: JSON.stringify(body) });
    const { value } = await reply.json();
    if (!reply.ok) throw new Error(`WebKit, ${path}: ${value.error}: ${value.message}`);
    return value;
  }
  const point = (action) => ask('/actions', { actions: [{ type: 'pointer', id: 'mouse', actions: [action] }] });
  const keys = (text) => [...text].flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value })));

  const page = {
    goto: (url) => ask('/url', { url }),
    reload: () => ask('/refresh', {}),
    evaluate: (script, argument) =>
      ask('/execute/sync', {
        // tsx names each inner function through a helper of its own.
        script:
          typeof script === 'string' ? script : `const __name = (named) => named; return (${script})(arguments[0])`,
        args: argument === undefined ? [] : [argument],
      }),
    mouse: {
      move: (x, y) => point({ type: 'pointerMove', x: Math.round(x), y: Math.round(y), duration: 0 }),
      down: () => point({ type: 'pointerDown', button: 0 }),
      up: () => point({ type: 'pointerUp', button: 0 }),
    },
    keyboard: { type: (text) => ask('/actions', { actions: [{ type: 'key', id: 'keyboard', actions: keys(text) }] }) },
    /** Aims all steps at a frame, until the next `goto`. The mouse still counts from the window's corner. */
    frame: (id) => ask('/frame', { id }).then(() => page),
    async setViewportSize({ width, height }) {
      const inner = () => page.evaluate(() => [innerWidth, innerHeight]);
      const toolbar = (await ask('/window/rect')).height - (await inner())[1];
      await ask('/window/rect', { width, height: height + toolbar });
      await driver.ready(async () => `${await inner()}` === `${width},${height}`);
    },
    async screenshot({ path } = {}) {
      const picture = Buffer.from(await ask('/screenshot'), 'base64');
      if (path) writeFileSync(path, picture);
      return picture;
    },
    async close() {
      await driver.stop();
      await desktop.stop();
      await bus.stop();
    },
  };

  try {
    await driver.ready(() => ask('/status').catch(() => false));
    const browser = { binary: miniBrowser(), args: ['--automation', ...desktop.args] };
    const { sessionId } = await ask('/session', {
      capabilities: { alwaysMatch: { 'webkitgtk:browserOptions': browser } },
    });
    base += `/session/${sessionId}`;
    await page.setViewportSize(viewport);
  } catch (error) {
    await page.close();
    throw error;
  }
  return page;
}

/**
 * A WebKit window that nothing automates, since only such a one announces its media session on `bus`. It plays sound
 * only after `startPulse`. `xdotool` runs that program on the window's display.
 */
export async function openWebKitWindow(bus, url, { args = [] } = {}) {
  const desktop = await startDesktop(bus, { reducedMotion: 'reduce' });
  const geometry = `--geometry=${IPHONE.width}x${IPHONE.height}`;
  const browser = bus.run(miniBrowser(), [geometry, ...desktop.args, ...args, url], { env: desktop.env });
  return {
    xdotool: async (...words) =>
      (await promisify(execFile)('xdotool', words, { env: { ...bus.env, ...desktop.env } })).stdout.trim(),
    async close() {
      await browser.stop();
      await desktop.stop();
    },
  };
}
