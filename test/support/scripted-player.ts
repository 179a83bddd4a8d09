import { pino } from 'pino';
import { systemClock } from '../../src/core/clock.js';
import { BusConnection, BusError, PROPERTIES } from '../../src/os/linux/bus/bus-connection.js';

const ROOT = 'org.mpris.MediaPlayer2';
const PLAYER = `${ROOT}.Player`;
const path = '/org/mpris/MediaPlayer2';

/** What a source or an exporter is made from, on a private bus. */
export function depsOn(bus) {
  return { log: pino({ level: 'silent' }), clock: systemClock, env: bus.env };
}

/** The Metadata of an ordinary track. Values are `[D-Bus type, value]`; undefined leaves a key out. */
export function metadata(title = 'Scripted Song', fields = {}) {
  const all = {
    'mpris:trackid': ['o', '/track/1'],
    'mpris:length': ['x', 200e6],
    'xesam:title': ['s', title],
    'xesam:artist': ['as', ['Scripted Artist']],
    ...fields,
  };
  return ['a{sv}', Object.entries(all).filter(([, value]) => value)];
}

/** The `Can…` properties, all with one value. */
export function abilities(can) {
  const names = ['CanPlay', 'CanPause', 'CanSeek', 'CanGoNext', 'CanGoPrevious'];
  return Object.fromEntries(names.map((name) => [name, ['b', can]]));
}

/** A Position that counts up from `seconds`, whatever the status. */
export function countingFrom(seconds) {
  const startedAt = performance.now();
  return () => ['x', Math.round(seconds * 1e6 + (performance.now() - startedAt) * 1000)];
}

export function busError(name, message = name) {
  return new BusError(`org.freedesktop.DBus.Error.${name}`, message);
}

/**
 * An MPRIS player that says whatever a test wants, in any D-Bus type, and is well-behaved otherwise.
 *
 * - `properties`: each `[type, value]`, a function that gives that or throws, or undefined to leave it out.
 * - `methods`: replace what a method does, `GetAll` included. They may throw a `busError`, or never settle.
 * - `calls` records every call as `[member, ...arguments]`; `commands()` leaves out the reads.
 */
export async function startScriptedPlayer(bus, name, { identity = name, properties = {}, methods = {} } = {}) {
  const connection = await BusConnection.open(depsOn(bus), new AbortController().signal);
  const state = {
    PlaybackStatus: ['s', 'Playing'],
    Metadata: metadata(),
    Position: countingFrom(30),
    Volume: ['d', 0.5],
    CanControl: ['b', true],
    ...abilities(true),
    ...properties,
  };
  const read = (key) => (typeof state[key] === 'function' ? state[key]() : state[key]);
  const isPlaying = () => read('PlaybackStatus')?.[1] === 'Playing';
  const seconds = () => Number(read('Position')?.[1] ?? 0) / 1e6;
  const calls = [];

  const player = {
    calls,
    methods,
    commands: () => calls.filter(([member]) => !member.startsWith('Get')),
    /** Changes properties without a signal. */
    change: (changes) => Object.assign(state, changes),
    /** Sends a signal without changing anything. */
    signal(changes, invalidated = [], from = PLAYER) {
      const body = [from, Object.entries(changes).filter(([, value]) => Array.isArray(value)), invalidated];
      connection.emit({ path, interface: PROPERTIES, member: 'PropertiesChanged', signature: 'sa{sv}as', body });
    },
    seeked: (seconds) =>
      connection.emit({ path, interface: PLAYER, member: 'Seeked', signature: 'x', body: [seconds * 1e6] }),
    set(changes) {
      player.change(changes);
      player.signal(changes);
    },
    claim: (another) => connection.askDaemon('RequestName', 'su', `${ROOT}.${another}`, 4),
    release: (owned) => connection.askDaemon('ReleaseName', 's', `${ROOT}.${owned}`),
    quit: () => connection.close(),
  };

  function moveTo(position) {
    if (!('Position' in properties))
      state.Position = isPlaying() ? countingFrom(position) : ['x', Math.round(position * 1e6)];
  }
  function setStatus(status) {
    const position = seconds();
    player.set({ PlaybackStatus: ['s', status] });
    moveTo(position);
  }
  moveTo(30);

  const ordinary = {
    Get(_, key) {
      const value = key === 'Identity' ? identity && ['s', identity] : read(key);
      if (!value) throw busError('InvalidArgs');
      return { signature: 'v', body: [value] };
    },
    GetAll() {
      const all = Object.keys(state).map((key) => [key, read(key)]);
      return { signature: 'a{sv}', body: [all.filter(([, value]) => value)] };
    },
    Set: (_, key, value) => player.set({ [key]: [read(key)[0], value] }),
    Play: () => setStatus('Playing'),
    Pause: () => setStatus('Paused'),
    PlayPause: () => setStatus(isPlaying() ? 'Paused' : 'Playing'),
    Stop: () => setStatus('Stopped'),
    Seek: (offset) => moveTo(seconds() + offset / 1e6),
    SetPosition: (_, position) => moveTo(position / 1e6),
  };
  connection.onCall = ({ member, body = [] }) => {
    calls.push([member, ...body]);
    const method = methods[member] ?? ordinary[member];
    if (!method) throw busError('UnknownMethod');
    return method(...body);
  };
  await player.claim(name);
  return player;
}
