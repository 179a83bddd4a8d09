/**
 * A page that mirrors a player into `navigator.mediaSession` makes its browser announce a player of its own. On the
 * server's computer that echo would be listed twice or control itself in a loop. So such pages end their title with
 * these invisible characters, and the server hides every OS player that carries them.
 */
const ECHO_MARK = '\u2063\u2064\u2063';

export function markAsEcho(text: string): string {
  return text + ECHO_MARK;
}

/** A private WebKit window announces no title, only the length of its audio. So the remote's has an unlikely one. */
export const ECHO_SECONDS = 10.35;

export function isEcho(title: string | undefined, duration = 0): boolean {
  return title ? title.includes(ECHO_MARK) : Math.abs(duration - ECHO_SECONDS) < 0.005;
}
