/** Stands in for the Stream Deck app: it unpacks the plugin, starts it as the app does, and speaks the app's protocol. */
import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebSocketServer } from 'ws';
import { startDaemon } from '../support/daemon.js';
import { isolatedEnv } from '../support/server.js';

export const PACKED = join(import.meta.dirname, '../../dist/web/nowplayd.streamDeckPlugin');
export const UUID = 'local.nowplayd.deck';

const INFO = {
  application: { font: 'Arial', language: 'en', platform: 'mac', platformVersion: '15.0', version: '6.9.0.21000' },
  devicePixelRatio: 2,
  devices: [{ id: 'plus', name: 'Stream Deck +', size: { columns: 4, rows: 2 }, type: 7 }],
  plugin: { uuid: UUID, version: '0.0.0.0' },
};

/** Gives the plugin's folder. */
export function unpack(into, packed = PACKED) {
  execFileSync('unzip', ['-q', packed, '-d', into]);
  return join(into, `${UUID}.sdPlugin`);
}

/** The lines of text in a picture, as they stand in the markup. */
export const textsOf = (svg) => [...svg.matchAll(/>([^<]+)<\/text>/g)].map(([, line]) => line);

function svgOf({ event, payload }) {
  const [, base64, data] = /^data:image\/svg\+xml(;base64)?,(.*)$/.exec(
    event === 'setImage' ? payload.image : payload.picture,
  );
  return base64 ? `${Buffer.from(data, 'base64')}` : decodeURIComponent(data);
}

/**
 * The plugin runs far from any node_modules, in a home folder of its own, and with only `env` to find a server by.
 * `globalSettings` is what the app has stored for it.
 */
export async function startHost({ env = {}, globalSettings = {} } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'nowplayd-deck-'));
  const folder = unpack(home);
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const { port } = server.address();
  const controls = new Map();
  const sockets = {};
  const tell = (to, message) => sockets[to]?.send(JSON.stringify(message));
  const host = { home, folder, port, globalSettings, toInspector: [] };
  let inspected = null;

  function receive(message, socket) {
    const { event, context, payload } = message;
    const control = controls.get(context) ?? inspected;
    if (event === 'registerPlugin' && message.uuid === 'plugin-id') sockets.plugin = socket;
    else if (event === 'registerPropertyInspector') sockets.inspector = socket;
    else if (event === 'getGlobalSettings')
      tell('plugin', { event: 'didReceiveGlobalSettings', payload: { settings: host.globalSettings } });
    else if (event === 'setGlobalSettings') host.globalSettings = payload;
    else if (event === 'setSettings') control.configure(payload);
    else if (event === 'sendToPlugin') control.send(event, payload);
    else if (event === 'showAlert') control.alerts++;
    else if (event === 'sendToPropertyInspector') {
      host.toInspector.push(payload);
      tell('inspector', message);
    } else {
      const at = performance.now();
      control.pictures.push({ at, svg: svgOf(message) });
      control.emit('picture', at);
    }
  }
  server.on('connection', (socket) => socket.on('message', (data) => receive(JSON.parse(`${data}`), socket)));

  const { CodePath } = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
  const flags = ['-port', `${port}`, '-pluginUUID', 'plugin-id', '-registerEvent', 'registerPlugin'];
  const plugin = startDaemon(process.execPath, [CodePath, ...flags, '-info', JSON.stringify(INFO)], {
    cwd: folder,
    env: { ...isolatedEnv(home), ...env },
  });
  await plugin.ready(() => sockets.plugin);

  /** Puts an action on a key or dial, and gives the means to work it and to see its `pictures` and `alerts`. */
  function place(controller, name, settings, [column, row] = [controls.size * 2, 9]) {
    const [context, action] = [`key-${controls.size}`, `${UUID}.${name}`];
    const control = Object.assign(new EventEmitter(), { settings, pictures: [], alerts: 0 });
    const about = (payload) => ({ controller, coordinates: { column, row }, settings: control.settings, ...payload });
    const send = (event, payload) => tell('plugin', { event, action, context, device: 'plus', payload });
    const emit = (event, payload) => send(event, about(payload));
    Object.assign(control, {
      send,
      appear: (isInMultiAction = false) => emit('willAppear', { isInMultiAction }),
      disappear: () => emit('willDisappear'),
      down: () => emit(controller === 'Encoder' ? 'dialDown' : 'keyDown'),
      up: () => emit(controller === 'Encoder' ? 'dialUp' : 'keyUp'),
      turn: (ticks) => emit('dialRotate', { ticks, pressed: false }),
      tap: () => emit('touchTap', { hold: false, tapPos: [100, 50] }),
      press() {
        control.down();
        control.up();
      },
      configure(changed) {
        control.settings = changed;
        emit('didReceiveSettings');
      },
      /** Selects it in the app, and gives the arguments with which the app starts its inspector. */
      inspect() {
        inspected = control;
        send('propertyInspectorDidAppear');
        const actionInfo = JSON.stringify({ action, context, device: 'plus', payload: about() });
        return [`${port}`, 'inspector-id', 'registerPropertyInspector', JSON.stringify(INFO), actionInfo];
      },
      svg: () => control.pictures.at(-1)?.svg ?? '',
      texts: () => textsOf(control.svg()),
    });
    controls.set(context, control);
    control.appear();
    return control;
  }

  return Object.assign(host, {
    key: (name, settings = {}, at = undefined) => place('Keypad', name, settings, at),
    dial: (name, settings = {}) => place('Encoder', name, settings),
    /** Turns to an empty page. */
    clear() {
      for (const control of controls.values()) control.disappear();
    },
    unplug: () => tell('plugin', { event: 'deviceDidDisconnect', device: 'plus' }),
    exited: plugin.exited,
    /** As if the app had crashed. */
    hangUp: () => sockets.plugin.terminate(),
    async stop() {
      await plugin.stop();
      for (const socket of server.clients) socket.terminate();
      server.close();
      rmSync(home, { recursive: true, force: true });
    },
  });
}
