/**
 * Tells one socket of each change, at once and then again.
 *
 * Home Assistant answers a notification with a refresh of four calls, and skips one that is asked for during another.
 * So the last word is repeated when things have been quiet, and the refresh that a change may have met has ended.
 */
import type { Clock } from '../../core/clock.js';
import type { Hub } from '../../core/hub.js';
import type { Peer } from '../../http/stream/peer.js';
import type { State } from '../../protocol/state.js';
import { activePlayer, hasPlayer, itemOf, PLAYER_ID, speedOf, volumeOf } from './view.js';

const QUIET_MS = 200;
const REFRESH = { first: 'Player.GetActivePlayers', last: 'Player.GetItem' };

function notification(method: string, data: object): object {
  return { jsonrpc: '2.0', method, params: { sender: 'xbmc', data } };
}

/** Without it, Home Assistant would show a server that has stopped as playing until its next ping. */
export const QUIT = notification('System.OnQuit', { exitcode: 0 });

interface Subject {
  /** What a client can read of it. A change in anything else is no news. */
  facts(state: State): unknown;
  news(state: State): object;
}

const SUBJECTS: Subject[] = [
  {
    facts(state) {
      const player = activePlayer(state);
      const timeline = [player?.position, player?.updatedAt, player?.duration];
      return [hasPlayer(state), speedOf(player), timeline, itemOf(player)];
    },
    // An item with no id makes Home Assistant read everything again.
    news: (state) =>
      hasPlayer(state)
        ? notification('Player.OnAVChange', {
            item: {},
            player: { playerid: PLAYER_ID, speed: speedOf(activePlayer(state)) },
          })
        : notification('Player.OnStop', { item: {}, end: false }),
  },
  { facts: volumeOf, news: (state) => notification('Application.OnVolumeChanged', volumeOf(state)) },
];

interface NotifierDeps {
  clock: Clock;
  hub: Hub;
  peer: Peer;
}

export class Notifier {
  private isRefreshing = false;
  /** The subjects that changed during the refresh that is under way. */
  private readonly overtaken = new Set<Subject>();
  private readonly repeats = new Map<Subject, () => void>();

  constructor(private readonly deps: NotifierDeps) {}

  /** Gives the way to stop. */
  start(): () => void {
    const { hub } = this.deps;
    const stops = SUBJECTS.map((subject) => {
      let known = JSON.stringify(subject.facts(hub.state));
      return hub.onChange((state) => {
        const facts = JSON.stringify(subject.facts(state));
        if (facts !== known) this.announce(subject, state);
        known = facts;
      });
    });
    return () => {
      for (const stop of [...stops, ...this.repeats.values()]) stop();
    };
  }

  noteCall(method: string): void {
    if (method === REFRESH.first) this.isRefreshing = true;
    if (method !== REFRESH.last) return;
    this.isRefreshing = false;
    for (const subject of this.overtaken) this.repeatLater(subject);
    this.overtaken.clear();
  }

  private announce(subject: Subject, state: State): void {
    const { peer } = this.deps;
    // One that has stopped reading is passed over, and learns of it from the repeat.
    if (!peer.isBehind) peer.send(subject.news(state));
    if (this.isRefreshing) this.overtaken.add(subject);
    this.repeatLater(subject);
  }

  private repeatLater(subject: Subject): void {
    const { clock, hub, peer } = this.deps;
    const repeat = (): void => (peer.isBehind ? this.repeatLater(subject) : peer.send(subject.news(hub.state)));
    this.repeats.get(subject)?.();
    this.repeats.set(subject, clock.after(QUIET_MS, repeat));
  }
}
