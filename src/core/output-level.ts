/** Where the system's volume is to go, and whether it got there. Levels past 1 are those of an amplified output. */
import type { Command } from '../protocol/commands.js';
import { VOLUME_STEP } from '../protocol/steps.js';

export type LevelCommand = Command<'setvolume' | 'volumeup' | 'volumedown'>;

/** How far off a mixer lands that counts in whole percent, and one that counts in sixteenths. */
const SAME_LEVEL = 0.006;
const NEAR_LEVEL = 0.04;
/** A mixer that is further than this from what it was asked has not rounded it, but refused it. */
const COARSEST_STEP = 0.1;

export const roundLevel = (level: number): number => Math.round(Math.max(level, 0) * 1000) / 1000;

/** A step up never amplifies, and never lowers an output that somebody has amplified. */
export function levelAfter(level: number, command: LevelCommand): number {
  if (command.action === 'setvolume') return roundLevel(command.volume);
  const step = command.step ?? VOLUME_STEP;
  return roundLevel(command.action === 'volumeup' ? Math.min(level + step, Math.max(level, 1)) : level - step);
}

export const gapBetween = (one: number, other: number): number => roundLevel(Math.abs(one - other));

export function mayBeRoundingOf(wanted: number, level: number): boolean {
  return gapBetween(wanted, level) <= COARSEST_STEP;
}

/** Whether a mixer that stood at `from` has come as near to `wanted` as it can be expected to. */
export function cameNear(wanted: number, from: number, level: number): boolean {
  const gap = gapBetween(wanted, level);
  return gap <= SAME_LEVEL || (gap <= NEAR_LEVEL && gap < gapBetween(wanted, from));
}
