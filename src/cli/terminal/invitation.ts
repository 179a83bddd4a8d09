import { renderUnicodeCompact } from 'uqr';
import { serverUrl } from '../../client/request.js';

/** The code is in the fragment, which a browser sends to no server and no proxy's log. */
export function setupLink(server: string, code: string): string {
  return `${serverUrl(server, '/setup')}#pair=${code}`;
}

/** The colours are set outright, since a light theme would show the code inverted. */
function qrCode(text: string, { isTTY }: { isTTY?: boolean }): string[] {
  const lines = renderUnicodeCompact(text, { border: 2 }).split('\n');
  return lines.map((line) => (isTTY ? `  \x1b[97;40m${line}\x1b[0m` : `  ${line}`));
}

/** The lines that pair a phone. @param addresses Where it may find the server, best first. */
export function phoneInvitation(code: string, [best, ...others]: string[], output: { isTTY?: boolean }): string[] {
  if (!best) return ['For a phone, turn on "Allow phones" on the setup page.'];
  const link = `${best}/#pair=${code}`;
  const lines = [`On a phone, scan this or open ${link}`, '', ...qrCode(link, output), ''];
  return others.length > 0 ? [...lines, `If that does not load, try ${others.join(' or ')} and type ${code}.`] : lines;
}
