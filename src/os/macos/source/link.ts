import type { Channel } from '../bridge/channel.js';
import { type Line, refusalOf } from '../bridge/lines.js';
import { snapshotOf } from './snapshot.js';

/** So many surveys in a row without an answer mean that the helper has lost MediaRemote's daemon. */
const SILENT_SURVEYS_TO_END = 5;

/** A channel, with the means to wait for a whole reading. It holds its lines back until it is known to be wanted. */
export class Link {
  /** macOS has let it read something, so it is not being shut out. */
  hasSeenPlayer = false;

  private readonly held: Line[] = [];
  private listener?: (line: Line) => void;
  private roster?: Line<'roster'>;
  private readonly latest = new Map<number, Line<'player' | 'silent'>>();
  private readonly waiters = new Set<() => void>();
  private silentSurveys = 0;
  private endReason?: string;

  constructor(readonly channel: Channel) {
    channel.onLine = (line) => this.receive(line);
    void channel.ended.then((reason) => {
      this.endReason = reason;
      this.wake();
    });
  }

  /** The last reading of each player that has something to show. */
  get readings(): Line<'player'>[] {
    return [...this.latest.values()].flatMap((line) =>
      line.type === 'player' && !snapshotOf(line).isEmpty ? line : [],
    );
  }

  get playerCount(): number {
    return this.readings.length;
  }

  get elected(): number | undefined {
    return this.roster?.elected;
  }

  listen(listener: (line: Line) => void): void {
    this.listener = listener;
    for (const line of this.held.splice(0)) listener(line);
  }

  /** Reads afresh, and resolves once the listener has heard of the player `pid`, or of every player. */
  async read(pid?: number): Promise<void> {
    const result = await this.channel.request('read');
    if (result.error) throw new Error(refusalOf(result));
    const isFresh = (line?: { ticket: number }): boolean => line !== undefined && line.ticket >= result.id;
    const isRead = (other: number): boolean => (pid ?? other) !== other || isFresh(this.latest.get(other));
    // Every survey and every reading ends in a line by its deadline, and the poll brings more.
    while (!isFresh(this.roster) || !this.roster?.pids.every(isRead)) {
      if (this.endReason) throw new Error(this.endReason);
      await new Promise<void>((resolve) => this.waiters.add(resolve));
    }
    if (!this.roster.answered) throw new Error('MediaRemote does not answer');
  }

  private receive(line: Line): void {
    if (line.type === 'player' || line.type === 'silent') this.latest.set(line.pid, line);
    if (line.type === 'player') this.hasSeenPlayer ||= !snapshotOf(line).isEmpty;
    if (line.type === 'roster') {
      this.roster = line;
      for (const pid of this.latest.keys()) if (!line.pids.includes(pid)) this.latest.delete(pid);
      this.silentSurveys = line.answered ? 0 : this.silentSurveys + 1;
      if (this.silentSurveys === SILENT_SURVEYS_TO_END) void this.channel.close();
    }
    if (this.listener) this.listener(line);
    else this.held.push(line);
    this.wake();
  }

  private wake(): void {
    for (const waiter of this.waiters) waiter();
    this.waiters.clear();
  }
}
