/** The plugin's hold on one server: finds it, gets in, and starts over whenever it is lost. */
import { type FoundServer, findServer } from '../../cli/connect/find-server.js';
import { trustCertificateOf } from '../../cli/connect/trust-certificate.js';
import { Connection } from '../../client/connection.js';
import { messageOf, NowplaydError } from '../../protocol/errors.js';
import type { GlobalSettings } from '../settings.js';
import { makeOwnToken } from './tokens.js';

export type LinkStatus = 'connecting' | 'open' | 'away' | 'unpaired';

export interface ServerLinkDeps {
  save(settings: GlobalSettings): void;
  /** The connections were lost, or given up. */
  onDrop(): void;
  onState(aim: string | undefined): void;
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 3000;

const isShutOut = (error: unknown): boolean =>
  error instanceof NowplaydError && (error.code === 'unauthorized' || error.code === 'forbidden');

export class ServerLink {
  status: LinkStatus = 'connecting';
  /** Why the status is `away` or `unpaired`. */
  problem = '';
  settings: GlobalSettings = {};
  /** Set while the status is `open`. */
  server?: FoundServer;

  /** Aborted when an attempt, or the connection that it made, is given up. */
  private attempt?: AbortController;
  private whole?: Connection;
  /** The server knows best which instance of an app is meant, so each app that is aimed at has a stream of its own. */
  private readonly aimed = new Map<string, Connection>();
  private aims: string[] = [];
  private failures = 0;
  private timer?: NodeJS.Timeout;

  constructor(private readonly deps: ServerLinkDeps) {}

  /** Connects by these settings from now on. */
  use({ url, token }: GlobalSettings): void {
    if (this.attempt && url === this.settings.url && token === this.settings.token) return;
    this.settings = { url, token };
    this.failures = 0;
    this.drop('connecting', '');
    void this.connect();
  }

  /** Names the apps that keys are aimed at. */
  follow(aims: string[]): void {
    this.aims = aims;
    const { server } = this;
    for (const [aim, connection] of this.aimed) {
      if (server && aims.includes(aim)) continue;
      this.aimed.delete(aim);
      connection.close();
    }
    for (const aim of aims) if (server && !this.aimed.has(aim)) this.aimed.set(aim, this.open(server, aim));
  }

  /** The connection that follows one app or, without one, all of them. */
  connection(aim?: string): Connection | undefined {
    return aim === undefined ? this.whole : this.aimed.get(aim);
  }

  private open(server: FoundServer, player?: string): Connection {
    const connection = new Connection({ ...server, player });
    connection.on('state', () => this.deps.onState(player));
    return connection;
  }

  private async connect(): Promise<void> {
    const attempt = new AbortController();
    const { signal } = attempt;
    this.attempt = attempt;
    try {
      const server = await this.locate(signal);
      signal.throwIfAborted();
      trustCertificateOf(server);
      this.whole = this.open(server);
      this.whole.on('status', (status, error) => {
        if (signal.aborted) return;
        if (status === 'open') this.arrive(server);
        else this.retry(error);
      });
    } catch (error) {
      if (!signal.aborted) this.retry(error);
    }
  }

  private async locate(signal: AbortSignal): Promise<FoundServer> {
    const { url, token } = this.settings;
    if (url && token) return findServer({ url, token });
    const found = await findServer({ url });
    if (!found.record) return found;
    if (token) return { ...found, token };
    // The owner's token can do anything, so it is used for this alone and never kept.
    const made = await makeOwnToken(found);
    signal.throwIfAborted();
    this.settings = { url, token: made };
    this.deps.save(this.settings);
    return { ...found, token: made };
  }

  private arrive(server: FoundServer): void {
    this.status = 'open';
    this.server = server;
    this.failures = 0;
    this.follow(this.aims);
  }

  /** Each try begins with finding the server, since one that restarts may take another port or certificate. */
  private retry(error: unknown): void {
    const { url } = this.settings;
    const needsPairing = isShutOut(error) && url !== undefined;
    if (needsPairing) this.drop('unpaired', `${url} does not let the plugin in. Pair with it again.`);
    else this.drop('away', messageOf(error));
    // Asking again with a token that was refused would count as guessing.
    if (needsPairing) return;
    if (isShutOut(error)) this.settings = {};
    const wait = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
    this.timer = setTimeout(() => void this.connect(), wait);
  }

  private drop(status: LinkStatus, problem: string): void {
    clearTimeout(this.timer);
    this.attempt?.abort();
    this.whole?.close();
    this.whole = this.server = undefined;
    this.follow(this.aims);
    this.status = status;
    this.problem = problem;
    this.deps.onDrop();
  }
}
