import type { DialAction, KeyAction } from '@elgato/streamdeck';
import { messageOf } from '../protocol/errors.js';
import { positionAt } from '../protocol/position.js';
import type { Behaviour, Order, Scene } from './actions/behaviour.js';
import type { Sign } from './draw/face.js';
import { Screen, type Showing } from './screen.js';
import type { Covers } from './server/covers.js';
import type { LinkStatus, ServerLink } from './server/server-link.js';
import type { KeySettings } from './settings.js';
import { Ticks } from './ticks.js';

export interface ControlDeps {
  action: KeyAction | DialAction;
  behave(scene: Scene): Behaviour;
  link: ServerLink;
  covers: Covers;
  /** `refusal` has changed. */
  onOutcome(): void;
}

const HOLD_MS = 400;
const REPEAT_MS = 200;
/** Each press that is refused shows the alert, but the ticks of a dial only this often. */
const ALERT_MS = 1000;

const OUT_OF_REACH: Partial<Record<LinkStatus, Sign>> = {
  away: { icon: 'offline', tone: 'dim', value: 'No server' },
  unpaired: { icon: 'warning', tone: 'dim', value: 'Not paired' },
};

const PAST_THE_SECOND_MS = 5;

/** Milliseconds until the next whole second of the track, or of the clock, if anything counts them. */
function staleIn({ player, state, now }: Scene): number | undefined {
  if (player?.playbackState !== 'playing') return state.sleep && 1000;
  const rest = 1 - ((positionAt(player, now) ?? now / 1000) % 1);
  return (rest * 1000) / Math.abs(player.playbackRate ?? 1) + PAST_THE_SECOND_MS;
}

/** One key or dial that is in view: what it shows, and what its presses and turns send. */
export class Control {
  settings: KeySettings = {};
  /** Why the last command was refused, if it was. */
  refusal?: string;
  readonly screen: Screen;

  private readonly ticks = new Ticks((ticks) => this.send(this.behaviour()?.turn?.(ticks) ?? []));
  private nextAlertAt = 0;
  private holdTimer?: NodeJS.Timeout;
  /** What a key that is down will do if it comes up before it counts as held. */
  private onRelease?: Order | number;

  constructor(readonly deps: ControlDeps) {
    const { action, link, covers } = deps;
    this.screen = new Screen({
      action,
      look: () => this.look(),
      coverOf: (artwork, side) => link.server && covers.get(link.server, artwork, side),
    });
  }

  /** A push of a dial, a tap on the strip or a step of a multi-action, none of which can be held. */
  press(): void {
    this.nextAlertAt = 0;
    this.act(this.behaviour()?.press);
  }

  turn(ticks: number): void {
    this.ticks.add(ticks);
  }

  keyDown(): void {
    this.nextAlertAt = 0;
    this.letGo();
    const { press, hold } = this.behaviour() ?? {};
    if (hold === undefined || hold === press) this.act(press);
    else this.onRelease = press;
    if (hold !== undefined) this.holdTimer = setTimeout(() => this.keepHolding(hold), HOLD_MS);
  }

  keyUp(): void {
    if (this.onRelease !== undefined) this.act(this.onRelease);
    this.letGo();
  }

  /** Ends a hold. A key that is unplugged, or that leaves the view, while it is down never comes up. */
  letGo(): void {
    clearTimeout(this.holdTimer);
    this.onRelease = undefined;
  }

  close(): void {
    this.letGo();
    this.screen.stop();
  }

  private keepHolding(hold: Order | number): void {
    this.letGo();
    if (typeof hold === 'number') this.holdTimer = setTimeout(() => this.keepHolding(hold), REPEAT_MS);
    this.act(hold);
  }

  private scene(): Scene | undefined {
    const { settings, deps } = this;
    const connection = deps.link.connection(settings.player);
    const state = connection?.state;
    if (!connection || !state) return undefined;
    const player = state.nowPlaying.playbackState === 'none' ? undefined : state.nowPlaying;
    return { state, player, settings, isDial: deps.action.isDial(), now: connection.now() };
  }

  private behaviour(): Behaviour | undefined {
    const scene = this.scene();
    return scene && this.deps.behave(scene);
  }

  private look(): Showing | undefined {
    const scene = this.scene();
    if (scene) return { face: this.deps.behave(scene).face, staleIn: staleIn(scene) };
    const face = OUT_OF_REACH[this.deps.link.status];
    return face && { face };
  }

  private act(deed: Order | number | undefined): void {
    if (typeof deed === 'number') this.ticks.add(deed);
    else void this.send(deed ? [deed] : []);
  }

  /** Resolves with whether all were accepted. A refusal shows the alert. */
  private async send(orders: Order[]): Promise<boolean> {
    const { link, onOutcome } = this.deps;
    const connection = link.connection(this.settings.player);
    try {
      if (!connection?.state) throw new Error('The server was not connected.');
      await Promise.all(orders.map((order) => connection.command(order.action, order.parameters)));
      this.refusal = undefined;
    } catch (error) {
      this.refusal = messageOf(error);
      this.letGo();
      this.alert();
    }
    onOutcome();
    return this.refusal === undefined;
  }

  private alert(): void {
    if (performance.now() < this.nextAlertAt) return;
    this.nextAlertAt = performance.now() + ALERT_MS;
    void this.deps.action.showAlert();
  }
}
