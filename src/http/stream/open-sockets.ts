import type { Logger } from 'pino';
import type { WebSocket } from 'ws';
import type { TokenStore } from '../../access/token-store.js';
import { type Clock, every } from '../../core/clock.js';
import { CLOSE_CODES } from '../../protocol/close-codes.js';
import { NowplaydError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import { answerFrame, type FrameDeps } from './answer-frame.js';
import { Peer, type PeerDeps } from './peer.js';

/** A frame somewhat past the limit is read, so that it can be refused in words. A far larger one ends the socket. */
export const SOCKET_OPTIONS = { maxPayload: 16 * LIMITS.messageBytes, clientTracking: false };

const HEARTBEAT_MS = 30_000;
const GOODBYE_MS = 500;

/** A socket speaks our own frames, unless it brings an `onMessage`. */
interface Adoption extends Pick<PeerDeps, 'socket' | 'wire'>, Partial<Pick<PeerDeps, 'onMessage'>> {
  onCommand?: FrameDeps['onCommand'];
  /** Sent before the server closes the socket. */
  farewell?: object;
}

/** Every open WebSocket: counts them, drops the dead, and closes those whose token is revoked. */
export class OpenSockets {
  private readonly open = new Map<WebSocket, { peer: Peer; tokenId: string; farewell?: object }>();
  private readonly stopHeartbeat: () => void;

  constructor(private readonly deps: { log: Logger; clock: Clock; tokens: TokenStore }) {
    this.stopHeartbeat = every(deps.clock, HEARTBEAT_MS, () => this.beat());
    deps.tokens.onRevoke((id) => {
      for (const [socket, { tokenId }] of this.open) {
        if (tokenId === id) void this.close(socket, CLOSE_CODES.revoked, 'The token was revoked.');
      }
    });
  }

  checkRoom(): void {
    if (this.open.size < LIMITS.sockets) return;
    throw new NowplaydError('rate_limited', `${LIMITS.sockets} sockets are open already. Close some first.`);
  }

  adopt(tokenId: string, { socket, wire, onMessage, onCommand, farewell }: Adoption): Peer {
    const { log, clock } = this.deps;
    onMessage ??= (data, reply) => void answerFrame(data, { log, clock, reply, onCommand });
    const peer = new Peer({ socket, wire, onMessage });
    this.open.set(socket, { peer, tokenId, farewell });
    socket.on('close', () => this.open.delete(socket));
    return peer;
  }

  async closeAll(): Promise<void> {
    this.stopHeartbeat();
    await Promise.all(
      [...this.open.keys()].map((socket) => this.close(socket, CLOSE_CODES.goingAway, 'Shutting down.')),
    );
  }

  /** Hears no more from the socket, and does not wait long for its reply. */
  close(socket: WebSocket, code: number, reason: string): Promise<void> {
    const cancel = this.deps.clock.after(GOODBYE_MS, () => socket.terminate());
    socket.removeAllListeners('message');
    const { peer, farewell } = this.open.get(socket) ?? {};
    if (farewell) peer?.send(farewell);
    socket.close(code, reason);
    return new Promise((resolve) => socket.once('close', () => resolve(cancel())));
  }

  private beat(): void {
    for (const [socket, { peer, tokenId }] of this.open) {
      this.deps.tokens.noteUse(tokenId);
      if (peer.alive) socket.ping();
      else socket.terminate();
      peer.alive = false;
    }
  }
}
