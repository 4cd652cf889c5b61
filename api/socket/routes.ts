import type { WebsocketPluginOptions } from '@fastify/websocket';
import type { WebSocket } from 'ws';
import { AxisdError } from '../../src/errors.js';
import { UPGRADED } from '../http/connections.js';
import { LARGE_BODY_BYTES } from '../http/limits.js';
import type { Routes } from '../routes/plugin.js';
import { cutOff, meterIntake } from './intake.js';
import { Outbox } from './outbox.js';
import { Session } from './session.js';

const POLICY_VIOLATION = 1008;
const PING_MS = 30_000;
const PROTOCOL = 'axisd.v1';

export const socketOptions: WebsocketPluginOptions = {
  options: {
    maxPayload: LARGE_BODY_BYTES,
    // One message a turn, so that a flood on one socket cannot silence the event loop's heartbeat.
    allowSynchronousEvents: false,
    // Never the entry that carries the token.
    handleProtocols: (offered: Set<string>): string | false => offered.has(PROTOCOL) && PROTOCOL,
  },
  errorHandler(error, socket, request): void {
    request.log.info(error);
    // A socket that has broken the protocol is already closing, with a code that says why.
    if (socket.readyState === socket.OPEN) socket.terminate();
  },
  preClose(done): void {
    for (const socket of this.websocketServer.clients) socket.close(1001, 'axisd is shutting down');
    done();
  },
};

export const socketRoutes: Routes = async (app, services): Promise<void> => {
  const { access, load } = services;
  app.route({
    method: 'GET',
    url: '/ws',
    schema: { tags: ['machine'], summary: 'WebSocket: subscriptions, events and the same commands' },
    async preHandler({ ws, socket, caller }) {
      if (ws && !socket.destroyed) socket.once('close', load.sockets.take(caller.identity));
    },
    handler() {
      throw new AxisdError('invalid-request', 'This route is a WebSocket; connect with ws://', 'upgrade');
    },
    wsHandler(socket, request) {
      const { identity } = request.caller;
      const closeIfRevoked = (): void => {
        if (!access.tokens.isValid(identity)) cutOff(socket, POLICY_VIOLATION, 'A valid token is needed');
      };
      request.raw.emit(UPGRADED);
      const outbox = new Outbox(socket, app.websocketServer.clients);
      new Session(socket, outbox, services, { ...request.caller, via: 'socket' }, request.log);
      meterIntake(socket, request.socket, identity, load.bytes);
      socket.on('close', access.tokens.onChange(closeIfRevoked));
      closeIfRevoked();
      closeWhenSilent(socket);
    },
  });
};

/** A pulled cable closes nothing, and would hold one of the sockets for ever. */
function closeWhenSilent(socket: WebSocket): void {
  let hasAnswered = true;
  const timer = setInterval(() => {
    if (!hasAnswered) return socket.terminate();
    hasAnswered = false;
    socket.ping();
  }, PING_MS);
  const heard = (): void => {
    hasAnswered = true;
  };
  socket.on('pong', heard).on('message', heard);
  socket.on('close', () => clearInterval(timer));
}
