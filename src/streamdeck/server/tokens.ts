/** The two ways in which the plugin comes by a token. */
import { call } from '../../cli/connect/find-server.js';
import { nodeFetch } from '../../cli/connect/node-fetch.js';
import { type ServerAccess, serverUrl } from '../../client/request.js';
import type { IssuedToken } from '../../protocol/access.js';
import { NowplaydError } from '../../protocol/errors.js';
import type { GlobalSettings } from '../settings.js';

const TOKEN_NAME = 'Stream Deck plugin';
const USUAL_PORT = '7529';

export async function makeOwnToken(owner: ServerAccess): Promise<string> {
  const body = { name: TOKEN_NAME, scopes: ['read', 'control'] };
  return (await call<IssuedToken>(owner, '/v1/tokens', { body })).token;
}

/** A server's address and a code, from what a person typed: a bare host will do, and so will a whole pairing link. */
export function readPairing(address: string, typedCode: string): { url: string; code: string } {
  if (!address.trim()) throw new NowplaydError('invalid_request', 'Give the address that `nowplayd pair` prints.');
  const url = serverUrl(address, '');
  if (!/:\d|:\/\//.test(address.replace(/\[.*\]/, ''))) url.port = USUAL_PORT;
  const code = typedCode.trim() || /#pair=([\w-]+)/.exec(address)?.[1];
  if (!code) throw new NowplaydError('invalid_request', 'Give the code that `nowplayd pair` prints.');
  return { url: url.href.replace(/\/$/, ''), code };
}

/** A token that was pasted in place of the code is tried, and kept if it works. */
export async function pair(address: string, typedCode: string): Promise<GlobalSettings> {
  const { url, code } = readPairing(address, typedCode);
  const server = { url, fetch: nodeFetch() };
  if (code.startsWith('np_')) return call({ ...server, token: code }, '/v1/state').then(() => ({ url, token: code }));
  const reply = await call<IssuedToken | undefined>(server, '/v1/pair', { body: { code, name: TOKEN_NAME } });
  if (typeof reply?.token === 'string') return { url, token: reply.token };
  throw new NowplaydError('unreachable', `${url} answers, but not as nowplayd does. Check the address.`);
}
