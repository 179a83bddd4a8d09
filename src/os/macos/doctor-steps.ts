/** Each step on the way to Now Playing on a Mac, taken one at a time. Nothing here makes macOS prompt. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { messageOf } from '../../protocol/errors.js';
import { countOf, type Finding, REPORT_BUG } from '../finding.js';
import { ALLOW_ACCESSIBILITY, allowAutomation, REBUILD_LIBRARY } from './advice.js';
import type { Channel, HelperDeps } from './bridge/channel.js';
import { launchBridge } from './bridge/launch-bridge.js';
import { refusalOf } from './bridge/lines.js';
import { helperEnv, programPath } from './bridge/paths.js';
import { Link } from './source/link.js';
import { SCRIPTABLE_APPS } from './source/plan-command.js';
import { isBlocked, openScript } from './source/routes.js';

type Outcome = Omit<Finding, 'step'>;

/** By the OSStatus of the question. */
const AUTOMATION: Record<number, string> = {
  0: 'allowed',
  [-600]: 'not known while it is not running',
  [-1744]: 'macOS will ask at the first command that needs it',
};
const AUTOMATION_REFUSED = -1743;

async function take(step: string, attempt: () => Promise<Outcome>, failure: Omit<Outcome, 'detail'>): Promise<Finding> {
  return { step, ...(await attempt().catch((error: unknown) => ({ ...failure, detail: messageOf(error) }))) };
}

async function perl({ env }: HelperDeps): Promise<Outcome> {
  const program = programPath(env, 'perl');
  const options = { env: helperEnv(env), timeout: 10_000 };
  const { stdout } = await promisify(execFile)(program, ['-MDynaLoader', '-e', 'print $^V'], options);
  return { verdict: 'ok', detail: `${program} ${stdout}` };
}

async function symbols(bridge: Channel): Promise<Outcome> {
  const result = await bridge.request('watch');
  if (result.error) throw new Error(refusalOf(result));
  if (!result.absent?.length) return { verdict: 'ok', detail: 'MediaRemote has every function that is used' };
  return { verdict: 'warn', detail: `MediaRemote lacks ${result.absent.join(', ')}`, fix: REPORT_BUG };
}

async function firstReading(deps: HelperDeps, bridge: Channel): Promise<Outcome> {
  const link = new Link(bridge);
  await link.read();
  if (await isBlocked(deps, link))
    throw new Error('macOS hides Now Playing from the library, though osascript sees it');
  const idle = 'no player; if something is playing, run `nowplayd doctor --self-test`';
  return { verdict: 'ok', detail: link.playerCount > 0 ? countOf(link.playerCount, 'player') : idle };
}

async function accessibility(bridge: Channel): Promise<Outcome> {
  const result = await bridge.request('accessibility');
  if (!result.error) return { verdict: 'ok', detail: 'allowed' };
  if (result.error !== 'not-permitted') throw new Error(refusalOf(result));
  return { verdict: 'ok', detail: `not allowed, which matters only for media keys. ${ALLOW_ACCESSIBILITY}` };
}

async function automation(bridge: Channel, app: string, name: string): Promise<Outcome> {
  const result = await bridge.request('automation', app);
  if (result.osStatus === AUTOMATION_REFUSED) {
    const detail = `${name}: refused, so it takes no commands in the background`;
    return { verdict: 'warn', detail, fix: allowAutomation(name) };
  }
  if (result.osStatus === undefined) throw new Error(`${name}: ${refusalOf(result)}`);
  return { verdict: 'ok', detail: `${name}: ${AUTOMATION[result.osStatus] ?? `status ${result.osStatus}`}` };
}

async function script(deps: HelperDeps): Promise<Outcome> {
  const link = await openScript(deps);
  await link.channel.close();
  return { verdict: 'ok', detail: `the fallback works, and sees ${countOf(link.playerCount, 'player')}` };
}

async function* bridgeSteps(deps: HelperDeps): AsyncGenerator<Finding> {
  const launched = await launchBridge(deps).catch(messageOf);
  if (typeof launched === 'string') {
    yield { step: 'library', verdict: 'fail', detail: launched, fix: REBUILD_LIBRARY };
    return;
  }
  const { bridge, refusal } = launched;
  try {
    yield refusal
      ? { step: 'library', verdict: 'warn', detail: `a re-signed copy loads, but ${refusal}`, fix: REBUILD_LIBRARY }
      : { step: 'library', verdict: 'ok', detail: 'loads' };
    const found = await take('symbols', () => symbols(bridge), { verdict: 'fail', fix: REPORT_BUG });
    yield found;
    if (found.verdict !== 'fail') {
      yield await take('first reading', () => firstReading(deps, bridge), { verdict: 'fail', fix: REPORT_BUG });
    }
    yield await take('accessibility', () => accessibility(bridge), { verdict: 'warn', fix: REPORT_BUG });
    for (const [app, { name }] of SCRIPTABLE_APPS) {
      yield await take('automation', () => automation(bridge, app, name), { verdict: 'warn', fix: REPORT_BUG });
    }
  } finally {
    await bridge.close();
  }
}

export async function* macosSteps(deps: HelperDeps): AsyncGenerator<Finding> {
  const found = await take('perl', () => perl(deps), { verdict: 'fail', fix: `It is part of macOS. ${REPORT_BUG}` });
  yield found;
  if (found.verdict === 'ok') yield* bridgeSteps(deps);
  yield await take('osascript', () => script(deps), { verdict: 'warn', fix: REPORT_BUG });
}
