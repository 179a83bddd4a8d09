import type { Player, State } from '../../../../src/protocol/state.js';
import { playerOf } from '../../shared/track-text.js';

const BROWSER_APPS = /chrom|brave|edge|opera|vivaldi|firefox|safari|webkit/i;

/**
 * On the server's own computer, the audio that holds the lock screen is a player too. The server hides it by the mark
 * in its title, which fails in two ways. This tells them from the state that follows the start of that audio, and
 * gives the reason in words.
 */
export function echoProblem(mirrored: Player, state: State): string | undefined {
  // A browser announces one player for all its tabs. Ours takes the music's place, is hidden, lets go, and so on.
  if (BROWSER_APPS.test(mirrored.app) && !state.players[mirrored.id])
    return 'the music plays in this same browser, which shows its own';

  // A private window puts a stock phrase in the title's place. Only the length of the track gives it away.
  const active = playerOf(state.nowPlaying);
  if (!active?.duration || active.artist || !BROWSER_APPS.test(active.app)) return undefined;
  const isNew = active.id !== mirrored.id || active.title !== mirrored.title;
  const isOurLength = Math.abs(active.duration - (mirrored.duration ?? 0)) < 0.01;
  return isNew && isOurLength ? 'in a private window on this computer, the remote would control itself' : undefined;
}
