/** The remote, the overlay, the example player and the API's documents. None reveals what is playing. */
import { readdir } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Route, route } from '../route.js';
import { type StaticFile, sendStaticFile } from '../static-file.js';

const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
const WEB = join(ROOT, 'dist/web');

const POLICY = [
  // The hash is that of the one inline script, in web/index.html.
  "default-src 'self' 'sha256-P2isbN1QRULWj2F6v1rCaIt4aAHoMQabMCJd01c7DpU='",
  "img-src 'self' data: blob:",
  "media-src 'self' blob:",
  // Safari before 15.4 does not count a WebSocket as 'self'. The remote looks for us under our .local name.
  "connect-src 'self' blob: data: ws: wss: http://*.local:* https://*.local:*",
  "base-uri 'none'",
  "object-src 'none'",
].join('; ');

function fileRoute(url: string, file: () => StaticFile): Route {
  return route({
    method: 'GET',
    url,
    scope: 'open',
    output: '*/*',
    handle: ({ request, reply }) => sendStaticFile(request, reply, file()),
  });
}

function builtRoute(name: string): Route {
  const file: StaticFile = { path: join(WEB, name), policy: POLICY, immutable: name.startsWith('assets/') };
  const url = `/${name.replace(/(index)?\.html$/, '')}`;
  return fileRoute(url, () => file);
}

function documentRoutes(): Route[] {
  // Swagger UI sets styles inline.
  const policy = `${POLICY}; style-src 'self' 'unsafe-inline'`;
  return [
    fileRoute('/docs', () => ({ path: join(ROOT, 'openapi/docs.html'), policy })),
    fileRoute('/docs/start.js', () => ({ path: join(ROOT, 'openapi/docs.js') })),
    ...['openapi.json', 'asyncapi.json'].map((name) =>
      fileRoute(`/${name}`, () => ({ path: join(ROOT, 'openapi', name) })),
    ),
  ];
}

/** Each file has a route of its own, so no part of a request ever becomes a path. */
export async function pageRoutes(): Promise<Route[]> {
  const built = (await readdir(WEB, { recursive: true })).filter((name) => /\.(?!br$|gz$)\w+$/.test(name));
  return [...built.map((name) => builtRoute(name.replaceAll(sep, '/'))), ...documentRoutes()];
}
