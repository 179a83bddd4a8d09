/** `status --follow`: a line at each change, for a status bar, which starts before the server and outlives it. */
import { setTimeout as delay } from 'node:timers/promises';
import { Connection } from '../../client/connection.js';
import { NowplaydError } from '../../protocol/errors.js';
import { formatNowPlaying } from '../../protocol/format-text.js';
import type { State } from '../../protocol/state.js';
import { call, type FoundServer, findServer } from '../connect/find-server.js';
import { trustCertificateOf } from '../connect/trust-certificate.js';
import { jsonLine, print, printableCopy, warn } from '../terminal/output.js';
import { describePlayer } from './describe-state.js';
import type { StatusFlags } from './status.js';

const NO_STATE: State = { nowPlaying: { playbackState: 'none', actions: [] }, players: {} };
const RETRY_MS = 1000;

type Show = (state: State, time: number) => void;

function lineFor({ json, format }: StatusFlags, state: State, time: number): string {
  if (json) return jsonLine(state);
  const nowPlaying = printableCopy(state.nowPlaying);
  return format === undefined ? describePlayer(nowPlaying) : formatNowPlaying(format, nowPlaying, time);
}

/** Shows each state until the connection is lost, and rejects with the reason. */
function followUntilLost(server: FoundServer, { player, format = '' }: StatusFlags, show: Show): Promise<never> {
  trustCertificateOf(server);
  const connection = new Connection({ ...server, player });
  let timer: NodeJS.Timeout | undefined;
  const update = (state: State): void => {
    clearTimeout(timer);
    show(state, connection.now());
    if (state.nowPlaying.playbackState !== 'playing' || !/\{(position|remaining)\}/.test(format)) return;
    const untilNextSecond = (1 - ((connection.position() ?? 0) % 1)) / Math.abs(state.nowPlaying.playbackRate || 1);
    timer = setTimeout(update, Math.max(untilNextSecond * 1000, 50), state);
  };
  connection.on('state', update);
  return new Promise((_, reject) => {
    connection.on('status', (_status, error) => {
      if (!error) return;
      clearTimeout(timer);
      reject(error);
      connection.close();
    });
  });
}

export async function follow(flags: StatusFlags): Promise<never> {
  process.stdout.on('error', () => process.exit());
  // A misspelt field is refused now, and not when something first plays.
  lineFor(flags, NO_STATE, 0);

  let shown: string | undefined;
  let isLost = false;
  const show: Show = (state, time) => {
    isLost = state === NO_STATE;
    const line = lineFor(flags, state, time);
    if (line !== shown) print(line);
    shown = line;
  };
  for (;;) {
    try {
      // Looked for each time, since the server may come back on another port. A plain request says best what is wrong.
      const server = await findServer(flags);
      await call(server, '/v1/now-playing', { query: { player: flags.player } });
      await followUntilLost(server, flags, show);
    } catch (error) {
      if (!(error instanceof NowplaydError && error.code === 'unreachable')) throw error;
      if (!isLost) warn(`${error.message} Waiting for it.`);
      show(NO_STATE, 0);
    }
    await delay(RETRY_MS);
  }
}
