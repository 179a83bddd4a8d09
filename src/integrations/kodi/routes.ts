/** Where Home Assistant's Kodi integration looks for a Kodi. All that is behind these routes is loaded on first use. */
import { type Route, route } from '../../http/route.js';

const face = () => import('./kodi-face.js');
const shared = { scope: 'read', foreign: true } as const;

export const kodiRoutes: Route[] = [
  route({
    ...shared,
    method: 'POST',
    url: '/jsonrpc',
    output: 'application/json',
    handle: async (call, services) => (await face()).answerPost(call, services),
  }),
  route({
    ...shared,
    method: 'GET',
    url: '/jsonrpc',
    accept: async (call, services) => (await face()).acceptSocket(call, services),
  }),
  route({
    ...shared,
    method: 'GET',
    url: '/image/:thumbnail',
    output: 'image/*',
    handle: async (call, services) => (await face()).sendCover(call, services),
  }),
];
