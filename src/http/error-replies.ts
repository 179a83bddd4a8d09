/** The one place where failures become HTTP. */
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { ERROR_STATUS, errorDetails, NowplaydError } from '../protocol/errors.js';
import { pathOf } from './request-fields.js';

function describeBytes(bytes: number): string {
  return bytes < 2 ** 20 ? `${bytes / 2 ** 10} KiB` : `${bytes / 2 ** 20} MiB`;
}

/** Fastify's own refusals, in our words: its messages can quote the URL, token included. */
function translate(error: unknown, request: FastifyRequest): unknown {
  const { statusCode = 500, code } = Object(error) as { statusCode?: number; code?: string };
  if (statusCode === 413) {
    return new NowplaydError('too_large', `The body is larger than ${describeBytes(request.routeOptions.bodyLimit)}.`);
  }
  if (statusCode >= 500) return error;
  const isUrl = code === 'FST_ERR_BAD_URL' || statusCode === 414;
  const problem = isUrl ? 'The path is too long or badly encoded. Write a % as %25.' : 'The body ended too soon.';
  return new NowplaydError('invalid_request', problem);
}

export function sendError(log: Logger, thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const error = errorDetails(translate(thrown, request));
  if (error.code === 'internal') log.error({ err: thrown }, `${request.method} ${pathOf(request)} failed`);
  // Hanging up on a client that is still sending would give it a broken pipe in place of the reason.
  if (error.code === 'too_large') reply.removeHeader('connection');
  // Where Basic counts, nothing is asked for: see `basicPasswordOf`.
  if (error.code === 'unauthorized' && !request.routeOptions.config.route?.foreign)
    reply.header('www-authenticate', 'Bearer');
  void reply
    .code(ERROR_STATUS[error.code])
    .header('cache-control', 'no-store')
    .type('application/json')
    .send({ error });
}

/** For bytes that never became a request: not HTTP at all, too large a head, or one that stalled. */
export function refuseConnection({ code }: { code?: string }, socket: Socket): void {
  const problem =
    code === 'HPE_HEADER_OVERFLOW'
      ? new NowplaydError('too_large', 'The URL and headers are larger than 16 KiB. Send parameters in the body.')
      : new NowplaydError('invalid_request', 'That was not a whole HTTP request. Write a space in a URL as %20.');
  const status = ERROR_STATUS[problem.code];
  const body = JSON.stringify({ error: errorDetails(problem) });
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: application/json`;
  if (socket.writable) socket.write(`${head}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  socket.destroy();
}
