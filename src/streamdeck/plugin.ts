/** The program that the Stream Deck app starts: it passes the app's events on to the deck. */
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import streamDeck from '@elgato/streamdeck';
import { Deck } from './deck.js';
import { type InspectorRequest, readSettings } from './settings.js';

// The app brings a Node 20 of its own choosing, and this came with 20.16.
process.getBuiltinModule ??= createRequire(import.meta.url);

// Elgato's SDK does not tell when the app has gone, and our link to the server would keep the plugin alive for good.
// The first socket that this process opens is the one to the app.
subscribe('net.client.socket', function endWithApp(message, channel) {
  unsubscribe(channel, endWithApp);
  (message as { socket: Socket }).socket.once('close', () => process.exit());
});

const { actions, devices, settings, system, ui } = streamDeck;
const deck = new Deck({
  save: (global) => void settings.setGlobalSettings(global),
  inspected: () => ui.action?.id,
  tellInspector: (message) => void ui.sendToPropertyInspector(message),
});
const { controls, link } = deck;

actions.onWillAppear(({ action, payload }) => deck.add(action, payload.settings));
actions.onWillDisappear(({ action }) => deck.remove(action.id));
actions.onKeyDown(({ action }) => controls.get(action.id)?.[action.isInMultiAction() ? 'press' : 'keyDown']());
actions.onKeyUp(({ action }) => controls.get(action.id)?.keyUp());
actions.onDialDown(({ action }) => controls.get(action.id)?.press());
actions.onTouchTap(({ action }) => controls.get(action.id)?.press());
actions.onDialRotate(({ action, payload }) => controls.get(action.id)?.turn(payload.ticks));
settings.onDidReceiveSettings(({ action, payload }) => deck.configure(action.id, payload.settings));
settings.onDidReceiveGlobalSettings((event) => link.use(readSettings(event.settings)));
devices.onDeviceDidDisconnect(() => {
  for (const control of controls.values()) control.letGo();
});
system.onSystemDidWakeUp(() => link.connection()?.check());
ui.onDidAppear(() => void deck.answer({ ask: 'report' }));
ui.onSendToPlugin<InspectorRequest>(({ payload }) => void deck.answer(payload));

await streamDeck.connect();
// The answer also reaches the listener above.
await settings.getGlobalSettings();
