import type { Socket } from 'node:net';
import type { RawData, WebSocket } from 'ws';

export interface PeerDeps {
  socket: WebSocket;
  /** The connection under the socket, which knows when the other side has stopped reading. */
  wire: Socket;
  onMessage(data: Buffer, reply: (frame: object) => void): void;
}

const AS_TEXT = { binary: false };

/** The other end of a WebSocket, for which nothing is ever buffered without bound. */
export class Peer {
  /** Whether it has been heard from since the last heartbeat. */
  alive = true;

  constructor(private readonly deps: PeerDeps) {
    const { socket } = deps;
    socket.on('message', (data: RawData) => {
      this.heard();
      deps.onMessage(data as Buffer, (frame) => this.send(frame));
    });
    socket.on('ping', () => this.heard());
    socket.on('pong', () => this.heard());
  }

  /** It has not read what it was sent, so more would only pile up. */
  get isBehind(): boolean {
    return this.deps.wire.writableNeedDrain;
  }

  send(frame: object): void {
    this.deps.socket.send(JSON.stringify(frame));
  }

  /** Sends a frame that was serialised once for many peers. */
  sendEncoded(frame: Buffer): void {
    this.deps.socket.send(frame, AS_TEXT);
  }

  onceCaughtUp(listener: () => void): void {
    this.deps.wire.once('drain', listener);
  }

  /** One that talks but does not listen is not read until it does, since each of its frames earns an answer. */
  private heard(): void {
    const { socket } = this.deps;
    this.alive = true;
    if (!this.isBehind || socket.isPaused) return;
    socket.pause();
    this.onceCaughtUp(() => socket.resume());
  }
}
