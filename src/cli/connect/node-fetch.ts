/** The little of `fetch` that the SDK needs. Node's own takes longer to load than all the rest of a command. */
import type { RequestOptions } from 'node:http';
import type { FetchLike } from '../../client/request.js';

/** Connects to a server that must show one exact certificate. Nothing is sent before it has. */
export function pinnedTo(fingerprint: string): RequestOptions['createConnection'] {
  return ({ host, port }, done) => {
    const { connect } = process.getBuiltinModule('node:tls');
    const socket = connect({ host: host ?? undefined, port: Number(port), rejectUnauthorized: false });
    const fail = (error: Error): void => done(error, socket);
    socket.once('error', fail).setTimeout(10_000, () => socket.destroy(new Error('the handshake timed out')));
    socket.once('secureConnect', () => {
      if (socket.getPeerCertificate().fingerprint256 === fingerprint)
        done(null, socket.off('error', fail).setTimeout(0));
      else socket.destroy(new Error('its certificate is not the one that nowplayd started with'));
    });
    return undefined;
  };
}

type NodeFetch = (...asked: Parameters<FetchLike>) => Promise<Awaited<ReturnType<FetchLike>> & { bytes: Buffer }>;

export function nodeFetch(fingerprint?: string): NodeFetch {
  return (url, { body, headers, ...options }) =>
    new Promise((resolve, reject) => {
      // From Node 22 on, an `import` of these modules loads the global `fetch` too.
      const { request } = process.getBuiltinModule(
        url.startsWith('https:') ? 'node:https' : 'node:http',
      ) as typeof import('node:http');
      const connection = fingerprint ? { createConnection: pinnedTo(fingerprint) } : { agent: false };
      request(url, { ...options, ...connection, headers: { host: new URL(url).host, ...headers } }, (response) => {
        const chunks: Buffer[] = [];
        response.on('error', reject).on('data', (chunk) => chunks.push(chunk));
        response.on('end', () => {
          const bytes = Buffer.concat(chunks);
          resolve({ status: response.statusCode ?? 0, bytes, text: async () => bytes.toString() });
        });
      })
        .on('error', reject)
        .end(body);
    });
}
