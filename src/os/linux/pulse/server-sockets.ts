import { unwatchFile, watchFile } from 'node:fs';
import { join } from 'node:path';

const LOOK_EVERY_MS = 1000;

/** Where a local sound server puts its socket. One that is set in client.conf, or is on the network, is not found. */
export function serverSockets({ PULSE_SERVER = '', XDG_RUNTIME_DIR }: NodeJS.ProcessEnv): string[] {
  if (!PULSE_SERVER) return [XDG_RUNTIME_DIR ?? [], '/run'].flat().map((dir) => join(dir, 'pulse/native'));
  return PULSE_SERVER.split(/\s+/).flatMap((server) => /^(?:\{.*\})?(?:unix:)?(\/.*)/.exec(server)?.[1] ?? []);
}

/** Calls `onChange` when a server's socket appears or is replaced, which costs far less than asking pactl. */
export function watchServerSockets(env: NodeJS.ProcessEnv, onChange: () => void): () => void {
  const paths = serverSockets(env);
  for (const path of paths) watchFile(path, { interval: LOOK_EVERY_MS, persistent: false }, onChange);
  return () => {
    for (const path of paths) unwatchFile(path, onChange);
  };
}
