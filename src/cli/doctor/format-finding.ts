import { homedir } from 'node:os';
import { sep } from 'node:path';
import type { Finding } from '../../os/finding.js';

const STEP_WIDTH = 15;

/** On one line, without the user's name, and with nothing that a terminal would act on. */
function printable(text: string): string {
  const home = homedir();
  const anonymous = home.length > 1 ? text.replaceAll(home + sep, `~${sep}`) : text;
  return anonymous.replace(/[\p{Cc}\s]+/gu, ' ').trim();
}

export function formatFinding({ step, verdict, detail, fix, route, ms }: Finding): string {
  const head = `${(verdict === 'fail' ? 'FAIL' : verdict).padEnd(5)} ${step.padEnd(STEP_WIDTH)} `;
  const how = [route, ms === undefined ? undefined : `${Math.round(ms)} ms`].filter(Boolean).join(', ');
  const said = printable(how ? `${detail} [${how}]` : detail);
  return `${head}${said}${fix ? `\n${'To do:'.padStart(head.length - 1)} ${printable(fix)}` : ''}`;
}
