/** Which player a command without a target goes to. */
import type { Player } from '../protocol/state.js';
import { answersTo } from './player-names.js';
import { hasMetadata } from './reading.js';

export interface Candidate {
  player: Player;
  mirror: boolean;
  /** Higher for a player that started or ceased playing more recently. */
  recency: number;
  /** It was stopped for want of a pause, and ranks as paused. */
  interrupted: boolean;
}

export interface Preferences {
  pinned?: string;
  /** The player that was just paused through this server, which a second toggle should resume. */
  justPaused?: string;
  /** The same for a stop, which counts only when something is to be started and nothing plays. */
  justStopped?: string;
  priority: readonly string[];
}

const STATE_RANK = { playing: 0, justStopped: 1, paused: 2, stopped: 3 };

export function canBeActive(player: Omit<Player, 'id'>): boolean {
  return player.playbackState !== 'stopped' || hasMetadata(player);
}

/** Lower is better, and earlier places weigh more. */
function ranksOf({ player, mirror, recency, interrupted }: Candidate, preferences: Preferences): number[] {
  const { pinned, justPaused, justStopped, priority } = preferences;
  const state = interrupted && player.playbackState === 'stopped' ? 'paused' : player.playbackState;
  const place = priority.findIndex((name) => answersTo(player, name));
  return [
    player.id === pinned ? 0 : 1,
    player.id === justPaused && state === 'paused' ? 0 : 1,
    player.id === justStopped && state === 'stopped' ? STATE_RANK.justStopped : STATE_RANK[state],
    mirror ? 1 : 0,
    place < 0 ? priority.length : place,
    -recency,
  ];
}

export function selectActivePlayer<T extends Candidate>(candidates: T[], preferences: Preferences): T | undefined {
  let best: { candidate: T; ranks: number[] } | undefined;
  for (const candidate of candidates) {
    const ranks = ranksOf(candidate, preferences);
    const lead = best?.ranks.map((rank, at) => rank - (ranks[at] ?? 0)).find((difference) => difference !== 0);
    if (!best || (lead ?? 0) > 0) best = { candidate, ranks };
  }
  return best?.candidate;
}
