import { OS_SOURCE_NAMES } from '../../os/systems.js';

interface Setting {
  /** How the help shows its value. A switch has none. */
  value?: string;
  help: string;
  /** The flag may be repeated. */
  isList?: boolean;
  isPath?: boolean;
}

/** Every setting, once. Each is a flag, a `NOWPLAYD_…` variable and a key of config.json. */
const SETTINGS = {
  port: { value: '<number>', help: 'the port to listen on (default: 7529)' },
  host: { value: '<address>', help: 'the address to listen on (default: 127.0.0.1)' },
  lan: { help: 'listen on every network, so that a phone can connect' },
  dataDir: { value: '<folder>', isPath: true, help: 'where tokens and config.json are kept' },
  config: { value: '<file>', isPath: true, help: 'the configuration file (default: config.json in the data folder)' },
  priority: { value: '<apps>', isList: true, help: 'apps to prefer when several play, such as spotify,mpv' },
  ignore: { value: '<apps>', isList: true, help: 'apps to hide' },
  sources: {
    value: '<names>',
    isList: true,
    help: `any of ${OS_SOURCE_NAMES.join(', ')}, or none (default: this system's)`,
  },
  demo: { value: '[on|off|auto]', help: 'add a player named Demo; auto does so while no real source can be reached' },
  mqttUrl: { value: '<url>', help: 'an MQTT broker, for Home Assistant' },
  mqttName: { value: '<name>', help: "this computer's name there (default: its host name)" },
  mqttCa: { value: '<file>', isPath: true, help: "a certificate in PEM that vouches for the broker's" },
  tlsCert: { value: '<file>', isPath: true, help: 'a certificate in PEM, to serve HTTPS' },
  tlsKey: { value: '<file>', isPath: true, help: "the certificate's private key in PEM" },
  logLevel: { value: '<level>', help: 'debug, info, warn, error or silent (default: info)' },
} satisfies Record<string, Setting>;

export type SettingName = keyof typeof SETTINGS;
export type RawSettings = Partial<Record<SettingName, unknown>>;

export const SETTING_HELP: Record<SettingName, Setting> = SETTINGS;
export const SETTING_NAMES = Object.keys(SETTING_HELP) as SettingName[];

export function flagOf(name: SettingName): string {
  return `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

export function variableOf(name: SettingName): string {
  return `NOWPLAYD_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}
