import type { Answer, Requests } from '../lines.js';
import { type Com, Kept, type Scope, scoped } from './com.js';
import { oneAtATime, within } from './deadlines.js';
import { isAmbiguous, matchSessions, type Sighting } from './match-sessions.js';
import { itemsOf, readTags, sendControl, trackOf } from './read-session.js';
import { failureOf, sayingChanges } from './say.js';
import { type MANAGER, MANAGER_STATICS, type SESSION } from './session-interfaces.js';
import { WatchedSession } from './watched-session.js';

const MANAGER_CLASS = 'Windows.Media.Control.GlobalSystemMediaTransportControlsSessionManager';
/** Less than the server waits for an answer, so that one frozen app does not get the helper killed. */
const SEND_WITHIN_MS = 1800;
const READ_WITHIN_MS = 1000;
const TELL_APART_WITHIN_MS = 150;
/** After this long, the sessions that are known are read without waiting for the list. */
const LIST_WITHIN_MS = 200;
/** Listing fails for a moment while an app is closing, and one that is stuck may work in the next helper. */
const OVERLOOK_MS = 4000;

interface Found extends Sighting {
  object: Com<typeof SESSION>;
}

/** Every session, each under a key that it keeps for as long as it lives. */
export class SessionList {
  private readonly manager = new Kept<typeof MANAGER>();
  private readonly say = sayingChanges();
  private watched: WatchedSession[] = [];
  private listedAt = performance.now();
  private isDown = false;

  /** @param renew Whether to ask for a new manager. */
  async poll(renew: boolean): Promise<void> {
    if (renew || !this.isDown) await this.listInTime(renew);
    await Promise.all(this.watched.map((session) => session.read()));
  }

  async read(key: string): Promise<void> {
    await this.listInTime(false);
    await within(READ_WITHIN_MS, this.find(key)?.read() ?? Promise.resolve());
  }

  async send({ key, control, value }: Requests['send']): Promise<Answer['outcome']> {
    const object = this.find(key)?.object;
    if (!object) return 'gone';
    const sending = scoped((scope) => sendControl(object.in(scope), control, value));
    const accepted = await within(SEND_WITHIN_MS, sending);
    if (accepted === undefined) return 'late';
    return accepted ? undefined : 'refused';
  }

  private find(key: string): WatchedSession | undefined {
    return this.watched.find((session) => session.key === key);
  }

  private async listInTime(renew: boolean): Promise<void> {
    const hasEnded = await within(
      LIST_WITHIN_MS,
      this.list(renew).then(() => true),
    );
    if (!hasEnded && this.isOverdue()) this.goDown(new Error('RequestAsync gave no answer'));
  }

  private readonly list = oneAtATime((renew: boolean) =>
    scoped(async (scope) => {
      try {
        this.adopt(await this.fetch(scope, renew));
        this.listedAt = performance.now();
        this.isDown = false;
        this.say({ type: 'list', keys: this.watched.map(({ key }) => key) });
      } catch (error) {
        this.manager.keep(undefined);
        if (this.watched.length === 0 || this.isOverdue()) this.goDown(error);
      }
    }),
  );

  private isOverdue(): boolean {
    return performance.now() - this.listedAt > OVERLOOK_MS;
  }

  private goDown(error: unknown): void {
    this.isDown = true;
    this.adopt([]);
    this.say({ type: 'list', keys: [], failure: failureOf(error) });
  }

  private async fetch(scope: Scope, renew: boolean): Promise<Found[]> {
    const kept = renew ? undefined : this.manager.object?.in(scope);
    const manager = kept ?? (await scope.factory(MANAGER_CLASS, MANAGER_STATICS).call('RequestAsync'));
    if (!kept) this.manager.keep(manager);
    const found = itemsOf(manager.call('GetSessions')).flatMap((object): Found[] => {
      try {
        return [{ object, pointer: object.pointer, appId: object.call('get_SourceAppUserModelId') }];
      } catch {
        // Its app has just closed.
        return [];
      }
    });
    const tellApart = async (one: Found): Promise<void> => {
      const reading = scoped((inner) => one.object.in(inner).call('TryGetMediaPropertiesAsync').then(readTags));
      one.track = trackOf(await within(TELL_APART_WITHIN_MS, reading).catch(() => undefined));
    };
    await Promise.all(found.filter((one) => isAmbiguous(one, this.watched, found)).map(tellApart));
    return found;
  }

  private adopt(found: Found[]): void {
    const before = this.watched;
    const matches = matchSessions(before, found);
    const keys = new Set(before.map(({ key }) => key));
    this.watched = found.map(({ appId, object }, at) => {
      const session = matches[at] ?? new WatchedSession(claimKey(appId, keys), appId);
      session.follow(object);
      return session;
    });
    for (const session of before) if (!matches.includes(session)) session.follow(undefined);
  }
}

/** Made from the app's id, so that a player keeps its key when the helper is started again. */
function claimKey(appId: string, taken: Set<string>): string {
  let count = 1;
  while (taken.has(`${appId} ${count}`)) count++;
  taken.add(`${appId} ${count}`);
  return `${appId} ${count}`;
}
