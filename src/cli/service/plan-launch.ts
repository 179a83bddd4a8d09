/** Works out what a service must run to be the `nowplayd serve` of this terminal, at any later login. */
import { realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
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

function lastingNode(): string {
  const leadsHere = (link: string): boolean => {
    try {
      return realpathSync(link) === process.execPath;
    } catch {
      return false;
    }
  };
  return THIS_OS.lastingNodeLinks.find(leadsHere) ?? process.execPath;
}

export function planLaunch(flags: RawSettings, env: NodeJS.ProcessEnv): Launch {
  const main = fileURLToPath(new URL('../main.js', import.meta.url));
  if (main.includes('/_npx/')) {
    throw new NowplaydError(
      'invalid_request',
      "This copy is in npx's cache, which gets emptied. Install nowplayd first.",
    );
  }
  const launch: Launch = { command: [lastingNode(), main, 'serve'], env: {} };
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
