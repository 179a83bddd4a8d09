import type { DialAction, KeyAction } from '@elgato/streamdeck';
import { messageOf } from '../protocol/errors.js';
import { DECK_ACTIONS } from './actions/actions.js';
import { Control } from './control.js';
import { Covers } from './server/covers.js';
import { ServerLink } from './server/server-link.js';
import { pair } from './server/tokens.js';
import {
  type Choice,
  type GlobalSettings,
  type InspectorMessage,
  type InspectorReport,
  type InspectorRequest,
  PLUGIN_UUID,
  readSettings,
} from './settings.js';
import { findTiles } from './tiles.js';

export interface DeckDeps {
  save(settings: GlobalSettings): void;
  /** The id of the key whose inspector is open. */
  inspected(): string | undefined;
  tellInspector(message: InspectorMessage): void;
}

/** All the plugin's keys and dials that are in view, on every device, and the server that they share. */
export class Deck {
  readonly controls = new Map<string, Control>();
  readonly link: ServerLink;

  private readonly covers = new Covers(() => this.refresh());
  private lastReport = '';
  private drawing?: NodeJS.Immediate;

  constructor(private readonly deps: DeckDeps) {
    this.link = new ServerLink({
      save: deps.save,
      onDrop: () => this.refresh(),
      // Another stream's news would use up the picture that a scrolling key keeps for its own.
      onState: (aim) => this.refresh(({ settings }) => settings.player === aim),
    });
  }

  /** The app forgets a key's picture while that is out of view, so each appearance starts afresh. */
  add(action: KeyAction | DialAction, settings: unknown): void {
    const [, kind] =
      Object.entries(DECK_ACTIONS).find(([name]) => action.manifestId === `${PLUGIN_UUID}.${name}`) ?? [];
    if (!kind) return;
    const { link, covers } = this;
    this.controls.get(action.id)?.close();
    const control = new Control({ action, behave: kind.behave, link, covers, onOutcome: () => this.report() });
    this.controls.set(action.id, control);
    this.configure(action.id, settings);
  }

  configure(id: string, settings: unknown): void {
    const control = this.controls.get(id);
    if (control) control.settings = readSettings(settings);
    this.rearrange();
  }

  remove(id: string): void {
    this.controls.get(id)?.close();
    this.controls.delete(id);
    this.rearrange();
  }

  async answer(request: InspectorRequest): Promise<void> {
    if (request.ask === 'local' && this.link.settings.url) this.switchTo({});
    if (request.ask === 'pair') {
      const paired = pair(request.address, request.code).then((settings) => this.switchTo(settings));
      this.deps.tellInspector({ pairingProblem: await paired.then(() => '', messageOf) });
    }
    this.lastReport = '';
    this.report();
  }

  private switchTo(settings: GlobalSettings): void {
    this.deps.save(settings);
    this.link.use(settings);
  }

  private rearrange(): void {
    const controls = [...this.controls.values()];
    const tiles = findTiles(
      controls.flatMap(({ deps: { action, behave }, settings }) =>
        behave === DECK_ACTIONS.nowplaying.behave && action.isKey() && action.coordinates
          ? { ...action.coordinates, id: action.id, group: `${action.device.id} ${settings.player ?? ''}` }
          : [],
      ),
    );
    for (const [id, { screen }] of this.controls) screen.tile = tiles.get(id);
    this.link.follow(controls.flatMap(({ settings }) => settings.player ?? []));
    // The keys of a page come one after the other, and a square should not first be drawn as four single keys.
    clearImmediate(this.drawing);
    this.drawing = setImmediate(() => this.refresh());
  }

  private refresh(isConcerned = (_: Control) => true): void {
    for (const control of this.controls.values()) if (isConcerned(control)) control.screen.refresh();
    this.report();
  }

  private report(): void {
    const control = this.controls.get(this.deps.inspected() ?? '');
    if (!control) return;
    const { server, settings, problem } = this.link;
    const { players = {}, system } = this.link.connection()?.state ?? {};
    const report: InspectorReport = {
      url: settings.url,
      connected: server !== undefined,
      status: server ? `Connected to ${server.record ? 'this computer' : server.url}.` : problem || 'Connecting…',
      apps: [...new Map(Object.values(players).map(({ app, name }): Choice => [app, name]))],
      outputs: system?.outputs?.map(({ id, name }): Choice => [id, name]) ?? [],
      refusal: control.refusal,
    };
    const text = JSON.stringify(report);
    if (text !== this.lastReport) this.deps.tellInspector({ report });
    this.lastReport = text;
  }
}
