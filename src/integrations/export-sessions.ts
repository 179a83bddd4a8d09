import type { Logger } from 'pino';
import type { Hub } from '../core/hub.js';
import type { Exporter } from '../os/exporter.js';
import { messageOf } from '../protocol/errors.js';
import type { Player, State } from '../protocol/state.js';

export interface ExportDeps {
  log: Logger;
  hub: Hub;
  createExporter(): Promise<Exporter>;
}

/** The published players, with the one that the OS should favour first. */
function sessionsIn({ players, nowPlaying }: State): Player[] {
  const rank = (player: Player): number => (player === nowPlaying ? 0 : player.playbackState === 'playing' ? 1 : 2);
  return Object.values(players)
    .filter(({ source }) => source === 'published')
    .sort((a, b) => rank(a) - rank(b));
}

/** Shows published sessions in the OS's own media controls, from the first one on. Gives the way to stop. */
export function exportSessions({ log, hub, createExporter }: ExportDeps): () => Promise<void> {
  let exporter: Promise<Exporter | undefined> | undefined;
  let shown: Player[] = [];
  const warn = (error: unknown): undefined => void log.warn(`Cannot export to the OS: ${messageOf(error)}`);

  const unsubscribe = hub.onChange((state) => {
    const sessions = sessionsIn(state);
    if (sessions.length === shown.length && sessions.every((player, at) => player === shown[at])) return;
    shown = sessions;
    exporter ??= createExporter().catch(warn);
    exporter.then((ready) => ready?.show(sessions)).catch(warn);
  });

  return async () => {
    unsubscribe();
    await (await exporter)?.stop();
  };
}
