import { hash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import type { FastifyReply, FastifyRequest } from 'fastify';

export interface StaticFile {
  path: string;
  /** The content security policy, for a page. */
  policy?: string;
  /** Its name changes whenever its content does. */
  immutable?: boolean;
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};

const ENCODINGS = [
  ['br', '.br'],
  ['gzip', '.gz'],
] as const;

/** Tags the reply, and makes it a 304 if the client holds that version already. */
export function isFresh(request: FastifyRequest, reply: FastifyReply, version: string): boolean {
  const tag = `"${version}"`;
  const fresh = request.headers['if-none-match']?.includes(tag) ?? false;
  reply.header('etag', tag).code(fresh ? 304 : 200);
  return fresh;
}

/** The smallest form of the file that the client takes and the build has made. */
async function readEncoded(path: string, request: FastifyRequest, reply: FastifyReply): Promise<Buffer> {
  const accepted = `${request.headers['accept-encoding']}`.split(/\s*,\s*/);
  for (const [encoding, suffix] of ENCODINGS) {
    const bytes = accepted.includes(encoding) && (await readFile(path + suffix).catch(() => undefined));
    if (!bytes) continue;
    reply.header('content-encoding', encoding);
    return bytes;
  }
  return readFile(path);
}

export async function sendStaticFile(
  request: FastifyRequest,
  reply: FastifyReply,
  { path, policy, immutable }: StaticFile,
): Promise<Buffer | string> {
  const isPage = extname(path) === '.html';
  const address = request.url.replace(/\?.*/s, '');
  // Pages name their files relative to themselves, so under `/overlay/` they would find none.
  if (isPage && /\w\/$/.test(address)) {
    reply.code(308).header('location', `../${address.split('/').at(-2)}${request.url.slice(address.length)}`);
    return '';
  }
  const bytes = await readEncoded(path, request, reply);
  reply.type(TYPES[extname(path)] ?? 'application/octet-stream').header('vary', 'accept-encoding');
  // The Stream Deck app knows its plugins by their ending, which a browser that saw a zip might change or unpack.
  if (extname(path) === '.streamDeckPlugin')
    reply.header('content-disposition', `attachment; filename="${basename(path)}"`);
  reply.header('cache-control', immutable ? 'public, max-age=31536000, immutable' : 'no-cache');
  // The overlay's address holds a token.
  if (isPage) reply.header('content-security-policy', policy).header('referrer-policy', 'no-referrer');
  // The owner's browser is signed in there, so no other page may lure a click onto it.
  if (basename(path) === 'setup.html') reply.header('x-frame-options', 'DENY');
  return isFresh(request, reply, hash('sha1', bytes)) ? '' : bytes;
}
