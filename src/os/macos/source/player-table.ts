import { createHash } from 'node:crypto';
import type { SourceDeps, SourceSink } from '../../../core/source.js';
import type { Player } from '../../../protocol/state.js';
import type { Line } from '../bridge/lines.js';
import { actionsOf, type Target } from './plan-command.js';
import { type CoverBytes, type Moment, type PlayerMemory, readingOf, remember } from './player-memory.js';
import type { AppSettings } from './scripted-apps.js';
import { type Snapshot, snapshotOf } from './snapshot.js';

/** An app is empty for a moment between tracks, and for good when its tab has closed. It keeps its id for this long. */
const EMPTY_FOR_GOOD_MS = 1500;

interface Row {
  memory?: PlayerMemory;
  /** The helper sends each cover once. */
  sentCover?: CoverBytes;
  emptySince?: number;
  /** Known only once a script has been let through, since asking would make macOS prompt. */
  settings?: AppSettings;
}

export type Listed = Snapshot & Target & { pid: number; settings?: AppSettings };

/** The players that MediaRemote lists, by pid: takes the helper's lines and keeps the sink up to date. */
export class PlayerTable {
  source: Player['source'] = 'mediaremote';

  private readonly rows = new Map<number, Row>();
  private elected?: number;

  constructor(
    private readonly deps: Pick<SourceDeps, 'clock' | 'readOwnExport'>,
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
    for (const pid of pids) if (!this.rows.has(pid)) this.rows.set(pid, {});
    // At once, for it may be too hung to be read. The new one waits for its reading, which will show it playing.
    if (former !== undefined && former !== elected) this.report(former);
  }

  setCover({ pid, data }: Line<'cover'>): void {
    const row = this.rows.get(pid);
    const bytes = Buffer.from(data, 'base64');
    if (row) row.sentCover = { id: createHash('sha256').update(bytes).digest('base64url'), bytes };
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
    row.memory = remember(row.memory, snapshot, line.hasCover ? row.sentCover : undefined, time);
    this.report(line.pid);
  }

  setSettings(pid: number, settings: AppSettings | undefined): void {
    const row = this.rows.get(pid);
    if (row) row.settings = settings;
    this.report(pid);
  }

  private withdraw(pid: number): void {
    const row = this.rows.get(pid);
    if (!row?.memory) return;
    row.memory = undefined;
    this.sink.removePlayer(String(pid));
  }

  private report(pid: number): void {
    const { memory, settings } = this.rows.get(pid) ?? {};
    if (!memory) return;
    const reading = readingOf(memory, this.moment());
    this.sink.player(String(pid), {
      ...reading,
      source: this.source,
      volume: settings?.volume,
      shuffle: reading.shuffle ?? settings?.shuffle,
      repeat: reading.repeat ?? settings?.repeat,
      actions: actionsOf({ ...memory.snapshot, elected: pid === this.elected }),
    });
  }

  private moment(): Moment {
    return { now: this.deps.clock.now(), monotonic: this.deps.clock.monotonic() };
  }
}
