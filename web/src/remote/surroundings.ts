/** Where the remote finds itself. */

/** In a dashboard's card, say. */
export const FRAMED = window.self !== window.top;

export const ON_HOME_SCREEN = matchMedia('(display-mode: standalone)').matches;
