/** The outcome of one step of `doctor`. It never holds a title or a token, since reports are pasted into bug trackers. */
export interface Finding {
  step: string;
  /** `warn` is for what works less well than it could; only `fail` makes the doctor exit with 1. */
  verdict: 'ok' | 'warn' | 'fail';
  detail: string;
  fix?: string;
}

export const REPORT_BUG = 'Please put this report in a bug report.';

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
