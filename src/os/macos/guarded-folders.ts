import { homedir } from 'node:os';
import { join } from 'node:path';

/** macOS lets a terminal into these once asked, but may deny them to a login agent without a word. */
const GUARDED = {
  Desktop: 'Desktop',
  Documents: 'Documents',
  Downloads: 'Downloads',
  'iCloud Drive': 'Library/Mobile Documents',
};

export const INSTALL_GLOBALLY =
  'Install nowplayd outside it, with `npm install -g "./$(npm pack --silent)"` in its folder, and install the service from that copy.';

/** The name of the guarded folder that holds `path`, if one does. A Mac's disk ignores case. */
export function guardedFolderOf(path: string): string | undefined {
  const isWithin = (folder: string): boolean =>
    `${path}/`.toLowerCase().startsWith(`${join(homedir(), folder)}/`.toLowerCase());
  return Object.entries(GUARDED).find(([, folder]) => isWithin(folder))?.[0];
}
