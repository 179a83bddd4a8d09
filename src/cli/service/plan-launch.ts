/** Works out what a service must run to be the `nowplayd serve` of this terminal, at any later login. */
import type { Launch } from '../../os/login-service.js';
import { THIS_OS } from '../../os/systems.js';
import { NowplaydError } from '../../protocol/errors.js';
import { SettingLayers } from '../../server/config/setting-layers.js';
import {
  flagOf,
  type RawSettings,
  SETTING_HELP,
  SETTING_NAMES,
  variableOf,
} from '../../server/config/setting-names.js';
import { leadsTo, MAIN_FILE } from '../../server/own-command.js';

export function planLaunch(flags: RawSettings, env: NodeJS.ProcessEnv): Launch {
  if (/[\\/]_npx[\\/]/.test(MAIN_FILE)) {
    throw new NowplaydError(
      'invalid_request',
      "This copy is in npx's cache, which gets emptied. Install nowplayd first.",
    );
  }
  const node = THIS_OS.lastingNodeLinks.find((link) => leadsTo(link, process.execPath)) ?? process.execPath;
  const launch: Launch = { command: [node, MAIN_FILE, 'serve'], env: {} };
  const layers = SettingLayers.of(flags, env);
  for (const name of SETTING_NAMES) {
    const value = SETTING_HELP[name].isPath ? layers.findPath(name) : layers.find(name)?.value;
    if (value === undefined) continue;
    // A variable stays one, and keeps its rank. The broker's address may hold a password, which `ps` would show.
    if (flags[name] === undefined || name === 'mqttUrl') launch.env[variableOf(name)] = `${value}`;
    else launch.command.push(value === true ? flagOf(name) : `${flagOf(name)}=${value}`);
  }
  // The service must find the same data folder as the commands typed here.
  for (const name of THIS_OS.dataFolderVariables) if (env[name]) launch.env[name] = env[name];
  return launch;
}

/** The flags that `planLaunch` wrote into a launch. */
export function flagsOf({ command }: Launch): RawSettings {
  const flags: RawSettings = {};
  for (const word of command) {
    const [flag, value = true] = word.split(/=(.*)/s);
    const name = SETTING_NAMES.find((known) => flagOf(known) === flag);
    if (name) flags[name] = value;
  }
  return flags;
}

/** The flag of each setting that a launch gives in either way. Values are left out, since one may be a password. */
export function settingsNamedIn(launch: Launch): string[] {
  const flags = flagsOf(launch);
  return SETTING_NAMES.filter((name) => name in flags || variableOf(name) in launch.env).map(flagOf);
}
