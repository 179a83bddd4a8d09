import { mkdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { type Launch, type LoginService, runTool } from '../login-service.js';

const LABEL = 'local.nowplayd';
const LOG = 'Library/Logs/nowplayd.log';
const ADVICE = 'Run this in Terminal as the user who is logged in at the screen, without sudo.';

const text = (value: string): string =>
  `<string>${value.replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`)}</string>`;

function propertyList({ command, env }: Launch, log: string): string {
  const variables = Object.entries(env).map(([name, value]) => `\n    <key>${name}</key>${text(value)}`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key>${text(LABEL)}
  <key>ProgramArguments</key>
  <array>${command.map((word) => `\n    ${text(word)}`).join('')}
  </array>
  <key>EnvironmentVariables</key>
  <dict>${variables.join('')}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>LimitLoadToSessionType</key>${text('Aqua')}
  <key>ProcessType</key>${text('Interactive')}
  <key>StandardOutPath</key>${text(log)}
  <key>StandardErrorPath</key>${text(log)}
</dict>
</plist>
`;
}

export function launchd(): LoginService {
  const domain = `gui/${process.getuid?.()}`;
  const service = `${domain}/${LABEL}`;
  const file = join(homedir(), 'Library/LaunchAgents', `${LABEL}.plist`);
  const log = join(homedir(), LOG);
  const launchctl = (...args: string[]): Promise<string> => runTool('launchctl', args, ADVICE);
  /** Undefined if the agent is not loaded. */
  const describe = (): Promise<string | undefined> => launchctl('print', service).catch(() => undefined);

  async function unload(): Promise<void> {
    if (!(await describe())) return;
    // `bootout` may return, or even fail, while the agent is still ending. Until it has, `bootstrap` is refused.
    const failure = await launchctl('bootout', service).then(
      () => undefined,
      (error: Error) => error,
    );
    for (let tries = 0; tries < 100; tries++) {
      if (!(await describe())) return;
      await delay(100);
    }
    if (failure) throw failure;
  }

  return {
    file,
    logCommand: `tail ~/${LOG}`,
    define: (launch) => propertyList(launch, log),
    pid: async () => Number(/^\s*pid = (\d+)/m.exec((await describe()) ?? '')?.[1]) || undefined,
    async enable() {
      await unload();
      await mkdir(dirname(log), { recursive: true, mode: 0o700 });
      await launchctl('enable', service);
      await launchctl('bootstrap', domain, file);
    },
    disable: unload,
  };
}
