import type { SourceDeps, SourceSink } from '../../../core/source.js';
import type { Player } from '../../../protocol/state.js';
import type { Line } from '../bridge/lines.js';
import { CoverFetcher, type CoverRoute } from './cover-fetcher.js';
import { actionsOf, noticeOf, type Target } from './plan-command.js';
import { type Moment, type PlayerMemory, readingOf, remember } from './player-memory.js';
import type { AppSettings } from './scripted-apps.js';
import { type Snapshot, snapshotOf } from './snapshot.js';

/** An app is empty for a moment between tracks, and for good when its tab has closed. It keeps its id for this long. */
const EMPTY_FOR_GOOD_MS = 1500;

interface Row {
  memory?: PlayerMemory;
  route?: Line<'player'>['route'];
  covers: CoverFetcher;
  emptySince?: number;
  /** Known only once a script has been let through, since asking would make macOS prompt. */
  settings?: AppSettings;
  /** Why macOS turned its last script away. */
  scriptNotice?: string;
}

export interface PlayerTableDeps extends Pick<SourceDeps, 'clock' | 'readOwnExport'> {
  askForCover(pid: number, route: CoverRoute): void;
}

export type Listed = Snapshot & Target & { pid: number; settings?: AppSettings };

/** The players that MediaRemote lists, by pid: takes the helper's lines and keeps the sink up to date. */
export class PlayerTable {
  source: Player['source'] = 'mediaremote';
  elected?: number;

  private readonly rows = new Map<number, Row>();

  constructor(
    private readonly deps: PlayerTableDeps,
    private readonly sink: SourceSink,
  ) {}

  list(): Listed[] {
    return [...this.rows].flatMap(([pid, { memory, settings }]) =>
      memory ? { ...memory.snapshot, pid, settings, elected: pid === this.elected } : [],
    );
  }

  setRoster(pids: number[], elected?: number): void {
    const former = this.elected;
    this.elected = elected;
    for (const pid of this.rows.keys()) {
      if (pids.includes(pid)) continue;
      this.withdraw(pid);
      this.rows.delete(pid);
    }
    for (const pid of pids) {
      if (this.rows.has(pid)) continue;
      const ask = (route: CoverRoute): void => this.deps.askForCover(pid, route);
      this.rows.set(pid, { covers: new CoverFetcher({ clock: this.deps.clock, ask }) });
    }
    // At once, for it may be too hung to be read. The new one waits for its reading, which will show it playing.
    if (former !== undefined && former !== elected) this.report(former);
  }

  /** True if the line brought the cover that is now shown. */
  setCover(line: Line<'cover'>): boolean {
    const isTaken = this.rows.get(line.pid)?.covers.receive(line) === true;
    if (isTaken) this.report(line.pid);
    return isTaken;
  }

  setPlayer(line: Line<'player'>): void {
    const row = this.rows.get(line.pid);
    if (!row) return;
    const snapshot = snapshotOf(line);
    const time = this.moment();
    row.emptySince = snapshot.isEmpty ? (row.emptySince ?? time.monotonic) : undefined;
    const emptyForGood =
      snapshot.isEmpty && (!row.memory || time.monotonic - (row.emptySince ?? 0) > EMPTY_FOR_GOOD_MS);
    if (emptyForGood || (snapshot.isOwnExport && !this.deps.readOwnExport)) {
      this.withdraw(line.pid);
      return;
    }
    row.route = line.route;
    row.memory = remember(row.memory, snapshot, time);
    row.covers.follow({ ...snapshot, elected: line.pid === this.elected, route: line.route });
    this.report(line.pid);
  }

  /** A hung app keeps its last reading. One that only the global calls could read is out of sight once not elected. */
  setSilent({ pid }: Line<'silent'>): void {
    if (this.rows.get(pid)?.route === 'global' && pid !== this.elected) this.withdraw(pid);
  }

  /** A new helper knows nothing of what the last one was asked. */
  askAgainForCovers(): void {
    for (const { covers } of this.rows.values()) covers.rearm();
  }

  stop(): void {
    for (const { covers } of this.rows.values()) covers.clear();
  }

  setSettings(pid: number, settings: AppSettings | undefined, scriptNotice?: string): void {
    const row = this.rows.get(pid);
    if (row) Object.assign(row, { settings, scriptNotice });
    this.report(pid);
  }

  private withdraw(pid: number): void {
    const row = this.rows.get(pid);
    if (!row?.memory) return;
    row.memory = undefined;
    row.covers.clear();
    this.sink.removePlayer(String(pid));
  }

  private report(pid: number): void {
    const { memory, settings, scriptNotice, covers } = this.rows.get(pid) ?? {};
    if (!memory) return;
    const reading = readingOf(memory, this.moment());
    const target = { ...memory.snapshot, elected: pid === this.elected };
    this.sink.player(String(pid), {
      ...reading,
      source: this.source,
      cover: covers?.cover,
      volume: settings?.volume,
      shuffle: reading.shuffle ?? settings?.shuffle,
      repeat: reading.repeat ?? settings?.repeat,
      actions: actionsOf(target),
      notice: scriptNotice ?? noticeOf(target),
    });
  }

  private moment(): Moment {
    return { now: this.deps.clock.now(), monotonic: this.deps.clock.monotonic() };
  }
}
