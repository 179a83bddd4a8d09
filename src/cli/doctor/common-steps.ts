/** The steps that are the same on every OS. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import type { Source } from '../../core/source.js';
import { countOf, type Finding } from '../../os/finding.js';
import { findRunningServer } from '../../server/server-record.js';
import type { Settings } from '../../server/settings.js';
import { type Probe, startProbe } from './probe.js';

function mixerFinding({ output, status }: Probe): Finding {
  if (output) return { step: 'mixer', verdict: 'ok', detail: 'the system volume can be read' };
  const { reason = 'the output has no volume that can be set', fix = 'Choose another output in the sound settings.' } =
    status.status === 'up' ? {} : status;
  return { step: 'mixer', verdict: 'warn', detail: reason, fix };
}

/** Starts a source as the server would, and says what it found. */
export async function* sourceSteps(source: Source): AsyncGenerator<Finding> {
  try {
    const probe = await startProbe(source);
    const { status, players } = probe;
    const { using, reason, fix } = status;
    if (source.players) {
      const step = `${source.name} source`;
      const found = `${countOf(players.size, 'player')}${using ? `, using the ${using} route` : ''}`;
      yield status.status === 'up'
        ? { step, verdict: reason ? 'warn' : 'ok', detail: reason ? `${found}. ${reason}` : found, fix }
        : { step, verdict: 'fail', detail: reason ?? 'it did not start', fix };
    }
    // A source that is down has been reported once already.
    if (source.mixer && (status.status === 'up' || !source.players)) yield mixerFinding(probe);
  } finally {
    await source.stop();
  }
}

export async function portStep({ host, port, dataDir }: Settings): Promise<Finding> {
  const running = await findRunningServer(dataDir);
  if (running) {
    const where = running.url ? ` on port ${new URL(running.url).port}` : '';
    return { step: 'port', verdict: 'ok', detail: `nowplayd is running${where}` };
  }
  const server = createServer();
  try {
    await once(server.listen({ host, port }), 'listening');
    return { step: 'port', verdict: 'ok', detail: `${port} is free` };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'EADDRINUSE'
      ? {
          step: 'port',
          verdict: 'fail',
          detail: `another program has ${port}`,
          fix: 'Stop it, or choose another --port.',
        }
      : {
          step: 'port',
          verdict: 'fail',
          detail: `cannot listen on ${port} (${code})`,
          fix: 'Give --host an address of this computer, and --port a number above 1023.',
        };
  } finally {
    server.close();
  }
}
