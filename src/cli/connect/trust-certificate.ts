import WebSocket from 'ws';
import type { FoundServer } from './find-server.js';
import { pinnedTo } from './node-fetch.js';

/** The SDK opens the global WebSocket, which has no way to be told of a certificate. */
export function trustCertificateOf({ record }: FoundServer): void {
  const options = record?.fingerprint ? { createConnection: pinnedTo(record.fingerprint) } : {};
  class TrustingSocket extends WebSocket {
    constructor(url: string) {
      super(url, options as WebSocket.ClientOptions);
    }
  }
  Object.assign(globalThis, { WebSocket: TrustingSocket });
}
