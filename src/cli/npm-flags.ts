import { NowplaydError } from '../protocol/errors.js';
import { flagOf, SETTING_HELP, SETTING_NAMES } from '../server/config/setting-names.js';

/** npm takes the flag in `npm start --lan` for one of its own, and passes it on only as a variable. */
export function flagsKeptByNpm(env: NodeJS.ProcessEnv): string[] {
  if (env.npm_lifecycle_event !== 'start' || env.npm_package_name !== 'nowplayd') return [];
  // It reads that very flag as -l -a -n: long, all and no.
  const hadLan = env.npm_config_long === 'true' && env.npm_config_all === 'true' && env.npm_config_yes === '';
  return SETTING_NAMES.flatMap((name) => {
    const flag = flagOf(name);
    const kept = name === 'lan' && hadLan ? 'true' : env[`npm_config_${flag.slice(2).replaceAll('-', '_')}`];
    const { value } = SETTING_HELP[name];
    if (!kept) return [];
    if (kept !== 'true') return [`${flag}=${kept}`];
    if (!value?.startsWith('<')) return [value ? `${flag}=on` : flag];
    throw new NowplaydError(
      'invalid_request',
      `npm parted ${flag} from its value. Write: npm start -- ${flag} ${value}`,
    );
  });
}
