/** The part of Kodi's API that Home Assistant uses, on our commands, scopes and limits. */
import { requireScope } from '../../access/gate.js';
import type { Grant } from '../../access/token-store.js';
import type { Call, Services, TakeSocket } from '../../http/route.js';
import { NowplaydError } from '../../protocol/errors.js';
import { ARTWORK_SIZES } from '../../protocol/limits.js';
import { answerRpc } from './json-rpc.js';
import { METHODS, type MethodDeps } from './methods.js';
import { Notifier, QUIT } from './notifier.js';
import { keyOfThumbnail } from './view.js';

function depsFor(grant: Grant, { hub, clock, version }: Services): MethodDeps {
  return {
    clock,
    version,
    state: () => hub.state,
    command(command) {
      requireScope(grant, 'control');
      return hub.command(command);
    },
  };
}

export async function answerPost({ request, grant }: Call<unknown>, services: Services): Promise<object | string> {
  const body = (request.body as Buffer | undefined) ?? Buffer.of();
  // Kodi's clients take any status but 200 for a failure, also where no answer is due.
  return (await answerRpc(body, { log: services.log, methods: METHODS, deps: depsFor(grant, services) })) ?? '';
}

export function acceptSocket({ request, grant }: Call<unknown>, services: Services): TakeSocket {
  const { log, clock, hub, sockets } = services;
  const deps = depsFor(grant, services);
  return (socket) => {
    const onCall = (method: string): void => notifier.noteCall(method);
    const peer = sockets.adopt(grant.id, {
      socket,
      wire: request.socket,
      farewell: QUIT,
      async onMessage(data, reply) {
        const answer = await answerRpc(data, { log, methods: METHODS, deps, onCall });
        if (answer) reply(answer);
      },
    });
    const notifier = new Notifier({ clock, hub, peer });
    socket.on('close', notifier.start());
  };
}

export async function sendCover({ param, reply }: Call<unknown>, { artwork }: Services): Promise<Buffer> {
  const picture = await artwork.sized(keyOfThumbnail(param('thumbnail')), Math.max(...ARTWORK_SIZES));
  if (!picture) throw new NowplaydError('not_found', 'There is no such cover now. Use the current `thumbnail`.');
  reply.type(picture.type);
  return picture.bytes;
}
