import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { createServer, IncomingMessage, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { AxisdError } from '../../src/errors.js';
import { PROBLEM_TYPE, toProblem } from '../problem.js';
import { isLoopback } from './access.js';
import { Connections } from './connections.js';
import type { Tls } from './tls.js';

export interface ListenOptions {
  readonly host: string;
  readonly port: number;
  readonly token?: string;
  /** The data directory has tokens, which count as `token` does. */
  readonly hasStoredTokens?: boolean;
  readonly tls?: Tls;
}

export interface Listener {
  readonly url: string;
  readonly isLoopback: boolean;
  /** From now on, requests go to this server, which itself listens nowhere. */
  attach(service: Server): void;
  /** Takes no new connections, and resolves when the open ones have ended. */
  close(): Promise<void>;
}

/** Java's client and "curl --http2" offer to upgrade plain requests to h2c; those stay plain requests. */
class Request extends IncomingMessage {
  get upgrade(): boolean {
    return /^websocket$/i.test(this.headers.upgrade ?? '') && /upgrade/i.test(this.headers.connection ?? '');
  }

  set upgrade(_: boolean) {}
}

/**
 * Takes the port before anything else starts, and answers 503 until the service is attached. So a second
 * axisd stops here, before it has touched the first one's bus or files.
 */
export async function listen({ host, port, token, hasStoredTokens, tls }: ListenOptions): Promise<Listener> {
  const { address } = await lookup(host).catch(() => {
    throw new AxisdError('invalid-request', `--host ${host} is not an address or a name that resolves`);
  });
  if (!token && !hasStoredTokens && !isLoopback(address)) {
    throw new AxisdError(
      'forbidden',
      `On ${host}, anyone on the network could move the machine. Set AXISD_TOKEN to a secret first, such as the output of "openssl rand -hex 24", or make a token with "axisd token create".`,
    );
  }

  let service: Server | undefined;
  const starting = JSON.stringify(toProblem(new AxisdError('bus-unavailable', 'axisd is starting')));
  const settings = {
    IncomingMessage: Request,
    requestTimeout: 60_000,
    // Node looks for requests past their time only this often; its default would add up to 30 s.
    connectionsCheckingInterval: 1000,
    keepAliveTimeout: 72_000,
  };
  const server: Server = tls
    ? createTlsServer({ ...settings, cert: tls.cert, key: tls.key, handshakeTimeout: 10_000 })
    : createServer(settings);
  const connections = new Connections();
  server.on('connection', (socket) => connections.accept(socket));
  server.on('request', (request, response) => {
    if (!connections.admit(request, response)) return;
    if (service) service.emit('request', request, response);
    else response.writeHead(503, { 'content-type': PROBLEM_TYPE, 'retry-after': '1' }).end(starting);
  });
  server.on('upgrade', (request, socket, head) => {
    connections.upgrade(request);
    if (service) service.emit('upgrade', request, socket, head);
    else socket.on('error', () => {}).end('HTTP/1.1 503 Service Unavailable\r\nconnection: close\r\n\r\n');
  });
  await once(server.listen(port, address), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new AxisdError('invalid-request', explainListenError(error, host, port));
  });

  const shownHost = { '0.0.0.0': '127.0.0.1', '::': '::1' }[address] ?? address;
  return {
    isLoopback: isLoopback(address),
    url: `${tls ? 'https' : 'http'}://${shownHost.includes(':') ? `[${shownHost}]` : shownHost}:${(server.address() as AddressInfo).port}`,
    attach(ready: Server): void {
      service = ready;
    },
    close: (): Promise<void> => new Promise((resolve) => server.close(() => resolve())),
  };
}

function explainListenError({ code, message }: NodeJS.ErrnoException, host: string, port: number): string {
  switch (code) {
    case 'EADDRINUSE':
      return `Port ${port} on ${host} is in use, perhaps by another axisd. Stop that program, or choose another port with --port.`;
    case 'EACCES':
      return `This user may not listen on port ${port}. Choose one above 1023 with --port.`;
    case 'EADDRNOTAVAIL':
      return `This computer does not have the address ${host}.`;
    default:
      return `Cannot listen on ${host}:${port}: ${message}`;
  }
}
