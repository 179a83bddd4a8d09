/** Gathers settings from flags, the environment and config.json. It loads no schema, so one-shot commands can use it. */
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { NowplaydError } from '../../protocol/errors.js';
import { flagOf, type RawSettings, SETTING_NAMES, type SettingName, variableOf } from './setting-names.js';

interface Layer {
  values: RawSettings;
  /** How the user would know the setting in this layer. */
  label(name: SettingName): string;
  /** What a relative path is relative to. */
  folder: string;
}

export interface Given {
  value: unknown;
  label: string;
  /** Lower for a layer that wins. */
  rank: number;
}

export class SettingLayers {
  private constructor(private readonly layers: Layer[]) {}

  /** Flags and the environment, which are all that can say where config.json is. */
  static of(flags: RawSettings, env: NodeJS.ProcessEnv): SettingLayers {
    const variables = SETTING_NAMES.map((name) => [name, env[variableOf(name)]?.trim() || undefined]);
    return new SettingLayers([
      { values: flags, label: flagOf, folder: '.' },
      { values: Object.fromEntries(variables), label: variableOf, folder: '.' },
    ]);
  }

  /** These layers, with config.json under them. */
  async withFile(): Promise<SettingLayers> {
    const named = this.findPath('config');
    const path = named ?? join(this.dataDir, 'config.json');
    const { readConfig } = await import('./config-file.js');
    const values = await readConfig(path, { required: named !== undefined });
    return new SettingLayers([
      ...this.layers,
      { values, label: (name) => `"${name}" in ${path}`, folder: dirname(path) },
    ]);
  }

  get dataDir(): string {
    return this.findPath('dataDir') ?? envPaths('nowplayd', { suffix: '' }).data;
  }

  find(name: SettingName): Given | undefined {
    const rank = this.layers.findIndex(({ values }) => values[name] !== undefined);
    const layer = this.layers[rank];
    return layer && { value: layer.values[name], label: layer.label(name), rank };
  }

  findPath(name: SettingName): string | undefined {
    const given = this.find(name);
    if (!given) return undefined;
    if (typeof given.value !== 'string' || !given.value.trim() || /\p{Cc}/u.test(given.value.trim())) {
      throw new NowplaydError('invalid_request', `Bad ${given.label}: give a path.`);
    }
    return resolve(this.layers[given.rank]?.folder ?? '.', given.value.trim().replace(/^~(?=$|[/\\])/, homedir));
  }
}
