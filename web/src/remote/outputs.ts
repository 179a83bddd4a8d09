import type { SystemOutput } from '../../../src/protocol/state.js';
import type { IconName } from '../shared/icon.js';
import type { Controls } from './use-controls.js';

type Output = NonNullable<SystemOutput['outputs']>[number];

/** The sound outputs, where there is a choice. */
export function outputsOf({ state: { system } }: Controls): Output[] {
  return system?.outputs && system.outputs.length > 1 ? system.outputs : [];
}

export function currentOutput(controls: Controls): Output | undefined {
  return outputsOf(controls).find(({ id }) => id === controls.state.system?.output);
}

/** A guess from the name, which is all that is known of an output. */
export function outputIcon(name = ''): IconName {
  if (/head(phone|set)|buds|pods/i.test(name)) return 'headphones';
  return /hdmi|display|\btv\b|television/i.test(name) ? 'screen' : 'output';
}
