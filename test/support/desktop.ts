import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './app.js';

/** A desktop whose browser only notes what it is asked to open. */
export function notingDesktop() {
  const folder = scratchFolder();
  const notes = join(folder, 'opened');
  writeFileSync(join(folder, 'xdg-open'), `#!/bin/sh\necho "$1" >> '${notes}'\n`, { mode: 0o755 });
  return {
    env: { DISPLAY: ':99', PATH: `${folder}:${process.env.PATH}` },
    opened: () => (existsSync(notes) ? readFileSync(notes, 'utf8').trim().split('\n') : []),
  };
}
