/**
 * Publishes an item to the OS, reads it back through the real source, sends it a command and sees that arrive.
 * Only an item of our own tells an OS that hides its players from one on which nothing plays.
 */
import { randomBytes } from 'node:crypto';
import { pino } from 'pino';
import { drawPicture } from '../../artwork/render.js';
import type { PlayerReading, Source, SourceDeps } from '../../core/source.js';
import { type Finding, REPORT_BUG } from '../../os/finding.js';
import type { OsSource } from '../../os/operating-system.js';
import type { Command } from '../../protocol/commands.js';
import { messageOf } from '../../protocol/errors.js';
import type { Player } from '../../protocol/state.js';
import { type Probe, startProbe, waitFor } from './probe.js';

const WAIT_MS = 4000;
const COVER =
  '<svg xmlns="http://www.w3.org/2000/svg" width="96" height="96"><path fill="#fff" d="M30 20l48 28-48 28z"/></svg>';

function testItem(now: number): Player {
  return {
    id: 'self-test',
    app: 'self-test',
    name: 'nowplayd self-test',
    source: 'published',
    playbackState: 'playing',
    // Unlike any other item, also that of a second self-test.
    title: `Self-test ${randomBytes(4).toString('hex')}`,
    artist: 'nowplayd',
    artwork: [{ src: '/self-test', sizes: '96x96', type: 'image/png' }],
    duration: 600,
    position: 0,
    updatedAt: now,
    actions: ['play', 'pause', 'toggle', 'nexttrack'],
  };
}

function findItem({ players }: Probe, item: Player): [key: string, reading: PlayerReading] | undefined {
  return [...players].find(([, { title }]) => title?.startsWith(item.title ?? ''));
}

export async function* selfTestSteps(
  support: Required<Pick<OsSource, 'source' | 'exporter'>>,
  { clock, env }: SourceDeps,
): AsyncGenerator<Finding> {
  // An exporter has no other way to say why it failed.
  let complaint = '';
  const complain = (line: string): void => {
    complaint ||= JSON.parse(line).msg;
  };
  const deps = { clock, env, log: pino({ level: 'warn' }, { write: complain }) };
  const failure = (step: string, detail: string, fix = REPORT_BUG): Finding => ({ step, verdict: 'fail', detail, fix });
  const item = testItem(clock.now());
  const arrived: Command[] = [];
  const cover = await drawPicture(COVER);
  const exporter = await support.exporter({
    ...deps,
    coverOf: async () => cover,
    onCommand: (sent) => arrived.push(sent),
  });
  let source: Source | undefined;
  const isDecided = (probe: Probe): boolean =>
    findItem(probe, item) !== undefined || complaint !== '' || probe.status.status === 'down';
  const look = async (): Promise<Probe> => {
    await source?.stop();
    source = await support.source({ ...deps, readOwnExport: true });
    const probe = await startProbe(source);
    await waitFor(clock, WAIT_MS, () => (isDecided(probe) ? probe : undefined));
    return probe;
  };

  try {
    exporter.show([item]);
    let probe = await look();
    // A source that chose its route before the item was there could not tell that it was being shut out.
    if (!isDecided(probe)) probe = await look();
    const [key, reading] = findItem(probe, item) ?? [];
    if (key === undefined || !reading) {
      const unseen = 'the test item was published but did not come back, so the players are probably hidden from us';
      yield failure('read back', probe.status.reason ?? (complaint || unseen), probe.status.fix);
      return;
    }
    yield reading.source === 'applescript'
      ? failure('read back', `the test item came back only through osascript. ${probe.status.reason}`)
      : { step: 'read back', verdict: 'ok', detail: 'the test item was published, and came back' };

    if (reading.source !== 'applescript') {
      yield (await waitFor(clock, WAIT_MS, () => probe.players.get(key)?.cover))
        ? { step: 'cover', verdict: 'ok', detail: 'its cover came back' }
        : { step: 'cover', verdict: 'warn', detail: 'its cover did not come back', fix: REPORT_BUG };
    }

    // macOS takes a moment to elect the item, and until then the source refuses to send.
    await waitFor(clock, WAIT_MS, () => probe.players.get(key)?.actions.find((action) => action === 'nexttrack'));
    const refusal = await source?.players?.send(key, { action: 'nexttrack' }).catch(messageOf);
    if (refusal) yield failure('command', `it could not be sent: ${refusal}`);
    else if (await waitFor(clock, WAIT_MS, () => arrived.find(({ action }) => action === 'nexttrack'))) {
      yield { step: 'command', verdict: 'ok', detail: 'a command to it arrived' };
    } else yield failure('command', 'a command to it was sent, but did not arrive');
  } finally {
    await Promise.all([exporter.stop(), source?.stop()]);
  }
}
