import type { Route } from '../route.js';
import { accessRoutes } from './access.js';
import { artworkRoutes } from './artwork.js';
import { commandRoutes } from './commands.js';
import { serverRoutes } from './server.js';
import { sessionRoutes } from './sessions.js';
import { stateRoutes } from './state.js';
import { streamRoute } from './stream.js';

export const API_ROUTES: Route[] = [
  ...stateRoutes,
  streamRoute,
  ...commandRoutes,
  ...artworkRoutes,
  ...sessionRoutes,
  ...accessRoutes,
  ...serverRoutes,
];
