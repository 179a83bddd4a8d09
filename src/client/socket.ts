import { CLOSE_CODES } from '../protocol/close-codes.js';
import { messageOf, NowplaydError } from '../protocol/errors.js';
import { Emitter, type Unsubscribe } from './emitter.js';
import { loadWebSocket, onWake, type PlatformSocket } from './platform.js';
import { parseJson, type Query, request, type ServerAccess, serverUrl } from './request.js';

/** `connecting` is the first attempt only. `closed` is final: `close()` was called, or the token was refused. */
export type SocketStatus = 'connecting' | 'open' | 'reconnecting' | 'closed';

export type Frame = { type: string } & Record<string, unknown>;

export interface SocketTiming {
  /** How long an attempt to connect may take. */
  connectMs: number;
  /** The time between pings. */
  heartbeatMs: number;
  /** The silence after a ping that marks the socket as dead. */
  answerMs: number;
  /** The first wait before another attempt. It doubles up to `maxRetryMs`. */
  retryMs: number;
  maxRetryMs: number;
}

export interface SocketOptions extends ServerAccess {
  /** The route, which must answer `{ "type": "ping" }` with any frame. */
  path: string;
  query?: Query;
  timing?: Partial<SocketTiming>;
  /** Runs before each attempt, which fails if this does. */
  beforeConnect?(): void | Promise<void>;
}

export interface SocketEvents {
  /** The error says why the socket is `reconnecting`, or why it is `closed` unless that was asked for. */
  status: [status: SocketStatus, error?: NowplaydError];
  /** Each loss and each failed attempt. `blocked` says that the server answers over HTTP, yet no socket opens. */
  failure: [error: NowplaydError, blocked: boolean];
  /** Includes each `pong`, whose `id` is our `Date.now()` at the ping. */
  frame: [frame: Frame];
  undecodable: [error: Error, data: unknown];
}

const TIMING: SocketTiming = { connectMs: 5000, heartbeatMs: 15_000, answerMs: 4000, retryMs: 250, maxRetryMs: 5000 };

/** A WebSocket of JSON frames that connects at once and stays connected until it is closed or its token is refused. */
export class ReconnectingSocket {
  status: SocketStatus = 'connecting';

  private readonly events = new Emitter<SocketEvents>();
  private readonly options: SocketOptions;
  private readonly timing: SocketTiming;
  private readonly url: URL;
  private readonly stopWaking: Unsubscribe;
  /** Aborted when the attempt, or the socket that it opened, is given up. Undefined between attempts. */
  private attempt?: AbortController;
  private socket?: PlatformSocket;
  private failures = 0;
  /** The server gave no answer over HTTP, and has given none since. */
  private away = false;
  /** The next ping or, between attempts, the next attempt. */
  private timer?: ReturnType<typeof setTimeout>;
  private deadline?: ReturnType<typeof setTimeout>;

  constructor(options: SocketOptions) {
    this.options = options;
    this.timing = { ...TIMING, ...options.timing };
    this.url = serverUrl(options.url, options.path, { ...options.query, token: options.token?.trim() });
    this.stopWaking = onWake(() => this.check());
    void this.connect();
  }

  on<E extends keyof SocketEvents>(event: E, listener: (...values: SocketEvents[E]) => void): Unsubscribe {
    return this.events.on(event, listener);
  }

  /** False if the socket is not open. Nothing is queued. */
  send(frame: Frame): boolean {
    if (this.status === 'open') this.socket?.send(JSON.stringify(frame));
    return this.status === 'open';
  }

  /** Makes sure of the connection now: pings an open socket, or cuts short the wait for the server. */
  check(): void {
    if (this.status === 'open') this.ping();
    else if (this.status === 'reconnecting' && (!this.attempt || this.away)) void this.connect();
  }

  /** Gives up the present socket and connects again, after the usual wait. */
  restart(reason: string): void {
    this.fail(new NowplaydError('unreachable', reason));
  }

  close(): void {
    this.end();
  }

  private async connect(): Promise<void> {
    this.release();
    const attempt = new AbortController();
    const { signal } = attempt;
    this.attempt = attempt;
    try {
      const Socket = await loadWebSocket();
      // After each WebSocket that fails, Firefox holds back the next for longer, up to a minute.
      const asksFirst = this.away;
      if (asksFirst) await this.findServer(signal);
      if (!signal.aborted) await this.options.beforeConnect?.();
      if (!signal.aborted) this.adopt(new Socket(this.url.href.replace(/^http/, 'ws')), signal, asksFirst);
    } catch (error) {
      if (signal.aborted) return;
      // A browser's own message may quote the address, token included.
      const reason = messageOf(error).replace(/token=[^&\s'"]*/g, 'token=…');
      this.fail(error instanceof NowplaydError ? error : new NowplaydError('unreachable', `Cannot connect: ${reason}`));
    }
  }

  private async findServer(signal: AbortSignal): Promise<void> {
    const { url, fetch } = this.options;
    const reply = await request({ url, fetch }, '/healthz', { signal, timeoutMs: this.timing.connectMs }).catch(
      (reason: unknown) => reason,
    );
    if (reply instanceof NowplaydError && reply.code === 'unreachable') throw reply;
    this.away = false;
  }

  private adopt(socket: PlatformSocket, signal: AbortSignal, serverAnswers: boolean): void {
    this.socket = socket;
    this.deadline = setTimeout(() => (serverAnswers ? this.failAsBlocked() : this.failAsAway()), this.timing.connectMs);
    // `close` always follows, but `ws` throws an error that has no listener.
    socket.onerror = () => {};
    socket.onopen = () => {
      this.clearDeadline();
      this.status = 'open';
      this.ping();
      this.events.emit('status', 'open');
    };
    socket.onmessage = ({ data }) => this.receive(data);
    socket.onclose = ({ code }) => {
      if (code === CLOSE_CODES.revoked) this.fail(new NowplaydError('unauthorized', 'The token was revoked.'));
      else if (this.status === 'open') this.restart(`Lost the connection to the server at ${this.url.origin}.`);
      else void this.explainRefusal(signal);
    };
  }

  /** Browsers hide the status of a failed upgrade, so the same route is asked over plain HTTP. */
  private async explainRefusal(signal: AbortSignal): Promise<void> {
    const error = await request(this.options, this.options.path, { signal }).catch((reason: unknown) => reason);
    if (signal.aborted) return;
    // The route calls a plain request invalid, which means that it would have taken a WebSocket.
    if (!(error instanceof NowplaydError) || error.code === 'invalid_request') this.failAsBlocked();
    else if (error.code === 'unreachable') this.failAsAway(error);
    else if (isFinal(error)) this.fail(error);
    else this.failAsBlocked(error.message);
  }

  private failAsAway(
    error = new NowplaydError('unreachable', `The server at ${this.url.origin} does not answer.`),
  ): void {
    this.away = true;
    this.fail(error);
  }

  private failAsBlocked(advice = 'A proxy in between must pass WebSockets on.'): void {
    const problem = `The server at ${this.url.origin} answers, but a WebSocket to it cannot be opened.`;
    this.fail(new NowplaydError('unreachable', `${problem} ${advice}`), true);
  }

  private receive(data: unknown): void {
    this.clearDeadline();
    const frame: Frame = Object(typeof data === 'string' ? parseJson(data) : undefined);
    if (typeof frame.type !== 'string') {
      this.events.emit('undecodable', new Error('The server sent a frame that is not JSON with a "type".'), data);
      return;
    }
    // Opening is not enough to end the back-off: a server that accepts and drops at once would be hammered.
    if (frame.type === 'pong') this.failures = 0;
    this.events.emit('frame', frame);
  }

  private ping(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.ping(), this.timing.heartbeatMs);
    this.deadline ??= setTimeout(() => this.failAsAway(), this.timing.answerMs);
    this.send({ type: 'ping', id: Date.now() });
  }

  private clearDeadline(): void {
    clearTimeout(this.deadline);
    this.deadline = undefined;
  }

  private fail(error: NowplaydError, blocked = false): void {
    if (this.status === 'closed' || isFinal(error)) {
      this.end(error);
      return;
    }
    this.release();
    const wait = Math.min(this.timing.retryMs * 2 ** this.failures++, this.timing.maxRetryMs);
    // The spread keeps the clients of a restarted server from all arriving at once.
    this.timer = setTimeout(() => void this.connect(), wait * (0.5 + Math.random() / 2));
    if (this.status !== 'reconnecting') {
      this.status = 'reconnecting';
      this.events.emit('status', 'reconnecting', error);
    }
    this.events.emit('failure', error, blocked);
  }

  private end(error?: NowplaydError): void {
    if (this.status === 'closed') return;
    this.release(error === undefined && this.status === 'open');
    this.stopWaking();
    this.status = 'closed';
    this.events.emit('status', 'closed', error);
  }

  private release(politely = false): void {
    const { socket } = this;
    this.attempt?.abort();
    this.attempt = this.socket = undefined;
    clearTimeout(this.timer);
    this.clearDeadline();
    if (!socket) return;
    socket.onopen = socket.onmessage = socket.onclose = null;
    if (politely || !socket.terminate) socket.close(1000);
    // The closing frame has been written by now. Waiting for the reply of a dead peer would keep Node alive for 30 s.
    socket.terminate?.();
  }
}

function isFinal({ code }: NowplaydError): boolean {
  return code === 'unauthorized' || code === 'forbidden';
}
