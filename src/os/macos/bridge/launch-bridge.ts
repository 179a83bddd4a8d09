import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../../../protocol/errors.js';
import { type Bridge, LibraryRefused, startBridge } from './bridge.js';
import type { HelperDeps } from './channel.js';
import { helperEnv, libraryPath, programPath } from './paths.js';

const SIGN_WITHIN_MS = 10_000;

export interface Launched {
  bridge: Bridge;
  /** Why the library as shipped would not load, if a re-signed copy is running. */
  refusal?: string;
}

async function startResignedCopy(deps: HelperDeps): Promise<Bridge> {
  const folder = await mkdtemp(join(deps.env.TMPDIR || tmpdir(), 'nowplayd-bridge-'));
  try {
    const copy = join(folder, 'bridge.dylib');
    // Only the bytes: a file copy would bring the quarantine mark along.
    await writeFile(copy, await readFile(libraryPath(deps.env)), { mode: 0o700 });
    const options = { env: helperEnv(deps.env), timeout: SIGN_WITHIN_MS };
    await promisify(execFile)(programPath(deps.env, 'codesign'), ['--force', '--sign', '-', copy], options);
    return await startBridge(deps, copy);
  } finally {
    // A loaded library needs no name, and so nothing is left behind however we end.
    await rm(folder, { recursive: true, force: true });
  }
}

/** Starts the library as shipped or, if macOS refuses that, a copy signed on this Mac. */
export async function launchBridge(deps: HelperDeps): Promise<Launched> {
  try {
    return { bridge: await startBridge(deps, libraryPath(deps.env)) };
  } catch (refused) {
    if (!(refused instanceof LibraryRefused)) throw refused;
    const bridge = await startResignedCopy(deps).catch((error: unknown) => {
      const why = messageOf(error).replace(/\s+/g, ' ').trim();
      throw new LibraryRefused(`${refused.message}, and a re-signed copy failed too: ${why}`);
    });
    return { bridge, refusal: refused.message };
  }
}
