/** The page that the app shows for a selected key. It speaks only to the app; the plugin does the pairing. */
import type { ActionName } from '../actions/actions.js';
import {
  type InspectorMessage,
  type InspectorReport,
  type InspectorRequest,
  type KeySettings,
  readSettings,
} from '../settings.js';
import { FIELDS, type Field, type Form } from './fields.js';

const byId = <T extends HTMLElement = HTMLInputElement>(id: string): T => document.getElementById(id) as T;

function inputFor({ usual, choices }: Field, value: string | undefined): HTMLInputElement | HTMLSelectElement {
  if (!choices) return Object.assign(document.createElement('input'), { value: value ?? '', placeholder: usual });
  const chosen = value ?? usual;
  const select = document.createElement('select');
  select.append(...choices.map(([choice, label]) => new Option(label, choice)));
  // An app that is closed, or an output that is unplugged, stays chosen.
  if (!choices.some(([choice]) => choice === chosen)) select.append(new Option(chosen, chosen));
  select.value = chosen;
  return select;
}

function rowFor(field: Field, value: string | undefined, onInput: (value: string) => void): HTMLElement {
  const row = Object.assign(document.createElement('label'), { className: 'row' });
  const input = Object.assign(inputFor(field, value), { id: `field-${field.name}` });
  input.addEventListener('input', () => onInput(input.value));
  row.append(Object.assign(document.createElement('span'), { textContent: field.label }), input);
  return row;
}

function showReport({ url, connected, status, refusal }: InspectorReport): void {
  Object.assign(byId('status'), { textContent: status, className: connected ? 'connected' : '' });
  byId('refusal').textContent = refusal ? `The last command failed. ${refusal}` : '';
  byId('local').hidden = !url;
  if (!url) return;
  byId('address').value ||= url;
  byId<HTMLDetailsElement>('elsewhere').open = true;
}

function start(port: string, uuid: string, registerEvent: string, _info: string, actionInfo: string): void {
  const { action, payload } = JSON.parse(actionInfo);
  const fieldsOf = FIELDS[action.split('.').pop() as ActionName];
  const isDial = payload.controller === 'Encoder';
  const form: Form = { settings: readSettings(payload.settings), isDial, apps: [], outputs: [] };
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  const send = (event: string, content: KeySettings | InspectorRequest): void =>
    socket.send(JSON.stringify({ event, action, context: uuid, payload: content }));
  let shown = '';

  function change(name: Field['name'], value: string): void {
    const changed = { ...form, settings: { ...form.settings, [name]: value } };
    // A value belongs to its command, and a setting whose field has gone would act unseen.
    if (name === 'action') changed.settings.value = undefined;
    const kept = fieldsOf(changed).map((field) => [field.name, changed.settings[field.name]]);
    form.settings = readSettings(Object.fromEntries(kept));
    send('setSettings', form.settings);
    showFields();
  }

  /** Builds the rows anew only if they differ, so that typing is never interrupted. */
  function showFields(): void {
    const fields = fieldsOf(form);
    const outline = JSON.stringify(fields) + form.settings.action;
    if (outline === shown) return;
    shown = outline;
    const focused = document.activeElement?.id;
    const rows = fields.map((field) => rowFor(field, form.settings[field.name], (value) => change(field.name, value)));
    byId('fields').replaceChildren(...rows);
    if (focused) byId(focused)?.focus();
  }

  function receive(message: InspectorMessage): void {
    if ('report' in message) {
      showReport(message.report);
      Object.assign(form, { apps: message.report.apps, outputs: message.report.outputs });
      showFields();
      return;
    }
    byId('pairing-problem').textContent = message.pairingProblem;
    byId('pair').disabled = false;
    if (!message.pairingProblem) byId('code').value = byId('address').value = '';
  }

  socket.onopen = () => {
    socket.send(JSON.stringify({ event: registerEvent, uuid }));
    send('sendToPlugin', { ask: 'report' });
    showFields();
  };
  socket.onmessage = ({ data }) => {
    const { event, payload: message } = JSON.parse(data);
    if (event === 'sendToPropertyInspector') receive(message);
  };
  byId('local').onclick = () => send('sendToPlugin', { ask: 'local' });
  byId('pairing').onsubmit = (event) => {
    event.preventDefault();
    byId('pair').disabled = true;
    send('sendToPlugin', { ask: 'pair', address: byId('address').value, code: byId('code').value });
  };
}

// The app calls this once the page has loaded.
Object.assign(window, { connectElgatoStreamDeckSocket: start });
