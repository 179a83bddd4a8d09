import type { Logger } from 'pino';

/** The outcome of one step of `doctor`. It never holds a title or a token, since reports are pasted into bug trackers. */
export interface Finding {
  step: string;
  /** `warn` is for what works less well than it could; only `fail` makes the doctor exit with 1. */
  verdict: 'ok' | 'warn' | 'fail';
  detail: string;
  fix?: string;
  /** Which way the step went, where there are several. */
  route?: string;
  /** How long it needed. Left out, that is the time since the step before it. */
  ms?: number;
}

/** What the self-test asks of a source. */
export type Errand = 'reading' | 'change' | 'cover' | 'command';

/** For a source with several ways to do an errand: logs each change of way. The self-test reports the last. */
export function routeLog(log: Logger): (errand: Errand, route: string) => void {
  const last = new Map<Errand, string>();
  return (errand, route) => {
    if (last.get(errand) !== route) log.debug({ errand, route }, `The route of a ${errand} is now: ${route}`);
    last.set(errand, route);
  };
}

export const REPORT_BUG = 'Please put this report in a bug report.';

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
