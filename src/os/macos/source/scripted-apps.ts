import { NowplaydError } from '../../../protocol/errors.js';
import { AUTOMATION, allowAutomation } from '../advice.js';
import type { HelperDeps, Word } from '../bridge/channel.js';
import { type Result, refusalOf } from '../bridge/lines.js';
import { runScript } from './osascript.js';

export type AppSettings = NonNullable<Result['settings']>;

/** Just inside the core's own deadline, so that the caller hears the likely cause. */
const ANSWER_WITHIN_MS = 1900;
/** The script outlives that, so that macOS's question about permission stays on the screen. */
const PROMPT_MS = 60_000;
const MOST_RUNS = 8;

/** Automation is turned off for this app. */
export class ScriptRefused extends NowplaydError {
  readonly notice: string;

  constructor(name: string) {
    super('player_failed', `macOS does not let nowplayd control ${name}. ${allowAutomation(name)}`);
    this.notice = `${name} takes no commands in the background, and no volume, until you turn it on under ${AUTOMATION}.`;
  }
}

/** Commands Music and Spotify through Apple events, which reach them in the background too. */
export class ScriptedApps {
  private readonly stopping = new AbortController();
  private runs = 0;

  constructor(private readonly deps: HelperDeps) {}

  /** Carries out `words`, if there are any, and gives the app's settings. */
  async tell({ app, name }: { app: string; name: string }, words: Word[] = []): Promise<AppSettings> {
    const { clock } = this.deps;
    const waitingForPermission = new NowplaydError(
      'player_timeout',
      `${name} did not answer. If the Mac is asking whether ${name} may be controlled, allow it and try again.`,
    );
    if (this.runs >= MOST_RUNS) throw waitingForPermission;

    this.runs++;
    const notAfter = Math.round(clock.now() + ANSWER_WITHIN_MS);
    const run = { words: [app, notAfter, ...words], timeoutMs: PROMPT_MS, signal: this.stopping.signal };
    const running = runScript(this.deps, { script: 'app.js', ...run }).finally(() => this.runs--);
    const { result } = await new Promise<Awaited<typeof running>>((resolve, reject) => {
      const cancel = clock.after(ANSWER_WITHIN_MS, () => reject(waitingForPermission));
      void running.then(resolve, reject).finally(cancel);
    });

    switch (result.error) {
      case undefined:
        return result.settings ?? {};
      case 'timeout':
        throw waitingForPermission;
      case 'not-permitted':
        throw new ScriptRefused(name);
      case 'not-running':
        throw new NowplaydError('no_player', `${name} has quit. Start it first.`);
      case 'unsupported':
        throw new NowplaydError('unsupported', `${name} ${result.detail}.`);
      default:
        throw new Error(refusalOf(result));
    }
  }

  stop(): void {
    this.stopping.abort();
  }
}
