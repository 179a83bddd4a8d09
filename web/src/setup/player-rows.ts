import type { LiveValues } from '../../../src/protocol/settings.js';
import type { Player } from '../../../src/protocol/state.js';

type Preferences = Pick<LiveValues, 'priority' | 'ignore'>;

/** One app: running, or only named in the settings. */
export interface PlayerRow {
  /** What the settings call it, or would. */
  app: string;
  player?: Player;
  /** Its place among the preferred, from 0, or -1. */
  rank: number;
  isHidden: boolean;
}

const fold = (name: string): string => name.normalize().toLowerCase();
const answersTo = ({ id, app, name }: Player, wanted: string): boolean =>
  [id, app, name].map(fold).includes(fold(wanted));

export const without = (names: string[], app: string): string[] => names.filter((name) => fold(name) !== fold(app));

/** The preferred apps in their order, then the others that run, then the hidden. */
export function playerRows(players: Player[], { priority, ignore }: Preferences): PlayerRow[] {
  const unranked = players.filter((player) => !priority.some((name) => answersTo(player, name)));
  const apps = new Map([...priority, ...unranked.map(({ app }) => app), ...ignore].map((app) => [fold(app), app]));
  return [...apps.values()].map((app) => ({
    app,
    player: players.find((player) => answersTo(player, app)),
    rank: priority.map(fold).indexOf(fold(app)),
    isHidden: ignore.map(fold).includes(fold(app)),
  }));
}
