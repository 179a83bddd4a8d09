/** `nowplayd service`: the server at every login. */
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { LoginService } from '../../os/login-service.js';
import { THIS_OS } from '../../os/systems.js';
import { messageOf, NowplaydError } from '../../protocol/errors.js';
import type { RawSettings } from '../../server/config/setting-names.js';
import { findRunningServer } from '../../server/server-record.js';
import { loadSettings } from '../../server/settings.js';
import { EXIT } from '../exit-codes.js';
import { print, printable } from '../terminal/output.js';
import { planLaunch } from './plan-launch.js';

const START_WITHIN_MS = 30_000;
/** launchd takes a moment to start a process at all. */
const SPAWN_WITHIN_MS = 2000;

async function managerHere(): Promise<LoginService> {
  if (THIS_OS.loginService) return THIS_OS.loginService(process.env);
  throw new NowplaydError('internal', 'A service can be installed on macOS and Linux only.');
}

/** Readable by its owner alone, since it may hold a broker's password. */
async function writeDefinition(file: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(`${file}.new`, text, { mode: 0o600 });
    await rename(`${file}.new`, file);
  } catch (error) {
    throw new NowplaydError('storage_failed', `Cannot write ${file}: ${messageOf(error)}`);
  }
}

async function addressOnceUp(manager: LoginService, dataDir: string): Promise<string | undefined> {
  const began = performance.now();
  for (let waited = 0; waited < START_WITHIN_MS; waited = performance.now() - began) {
    const [pid, record] = await Promise.all([manager.pid(), findRunningServer(dataDir)]);
    if (record?.url && record.pid === pid) return record.url;
    if (pid === undefined && waited > SPAWN_WITHIN_MS) break;
    await delay(200);
  }
  return undefined;
}

export async function installService({ print: onlyPrint, ...flags }: RawSettings & { print?: boolean }): Promise<void> {
  const manager = await managerHere();
  const { dataDir } = await loadSettings(flags, process.env);
  const definition = manager.define(planLaunch(flags, process.env));
  if (onlyPrint) return print(definition.trimEnd());

  const [pid, running] = await Promise.all([manager.pid(), findRunningServer(dataDir)]);
  if (running && running.pid !== pid) {
    const message = `nowplayd is running already, outside the service (process ${running.pid}). Stop it, then try again.`;
    throw new NowplaydError('internal', message);
  }
  await writeDefinition(manager.file, definition);
  await manager.enable();
  const url = await addressOnceUp(manager, dataDir);
  if (!url) {
    throw new NowplaydError(
      'internal',
      `The service is installed, but did not start. \`${manager.logCommand}\` says why.`,
    );
  }
  print(
    printable(`Wrote ${manager.file}`),
    `nowplayd is running at ${url}, and will start at every login.`,
    '`nowplayd pair` lets a browser or a phone in.',
  );
}

export async function uninstallService(): Promise<void> {
  const manager = await managerHere();
  if (!existsSync(manager.file)) return print('The service is not installed.');
  await manager.disable();
  await rm(manager.file);
  print('The service is stopped and removed. Tokens and config.json are kept.');
}

export async function serviceStatus(): Promise<void> {
  const manager = await managerHere();
  const installed = existsSync(manager.file);
  const pid = installed ? await manager.pid() : undefined;
  if (pid === undefined) process.exitCode = EXIT.unreachable;
  if (!installed) return print('The service is not installed. `nowplayd service install` installs it.');
  print(
    pid ? `The service is running (process ${pid}).` : 'The service is installed, but not running.',
    printable(`  File  ${manager.file}`),
    `  Log   ${manager.logCommand}`,
  );
}
