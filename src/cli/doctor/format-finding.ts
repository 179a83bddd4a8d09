import { homedir } from 'node:os';
import type { Finding } from '../../os/finding.js';

const STEP_WIDTH = 15;

/** On one line, without the user's name, and with nothing that a terminal would act on. */
function printable(text: string): string {
  const home = homedir();
  const anonymous = home.length > 1 ? text.replaceAll(`${home}/`, '~/') : text;
  return anonymous.replace(/[\p{Cc}\s]+/gu, ' ').trim();
}

export function formatFinding({ step, verdict, detail, fix }: Finding): string {
  const head = `${(verdict === 'fail' ? 'FAIL' : verdict).padEnd(5)} ${step.padEnd(STEP_WIDTH)} `;
  return `${head}${printable(detail)}${fix ? `\n${'To do:'.padStart(head.length - 1)} ${printable(fix)}` : ''}`;
}
