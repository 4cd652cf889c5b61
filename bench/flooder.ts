// One process of the floods of stop.ts. It runs until it is ended.
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import { floods, type RequestFlood, type SocketFlood, SUBSCRIPTIONS_EACH } from './floods.js';

/** A client's work, which it begins again whenever it ends. */
type Visit = () => Promise<void>;

const ANSWER = /^\{"type":"(reply|error)","id":"command"/;
const ANSWER_HEAD_BYTES = 32;
const BURST = 100;

const [url = '', name = ''] = process.argv.slice(2);
if (new URL(url).hostname !== '127.0.0.1') throw new Error('A flood goes to loopback only');
const authorization = `Bearer ${process.env.AXISD_TOKEN}`;

function requester({ route, body, reconnects, hasWrongToken }: RequestFlood): Visit {
  const options = {
    method: body ? 'POST' : 'GET',
    agent: new Agent({ keepAlive: !reconnects }),
    headers: {
      authorization: hasWrongToken ? 'Bearer wrong' : authorization,
      'content-type': 'application/json',
    },
  };
  const bytes = Buffer.from(body ?? '');
  return async () => {
    const sent = request(`${url}/api/v1${route}`, options).on('error', () => {});
    const [response] = (await once(sent.end(bytes), 'response')) as [IncomingMessage];
    await once(response.resume(), 'end');
  };
}

async function sendWithoutReading(socket: WebSocket): Promise<void> {
  socket.pause();
  for (; socket.readyState === socket.OPEN; await sleep(1)) {
    for (let count = 0; count < BURST && socket.bufferedAmount === 0; count++)
      socket.send('{"type":"none","id":1}');
  }
}

function socketUser({ subscription, command, neverReads, lifeMs }: SocketFlood): Visit {
  return async () => {
    const options = { headers: { authorization }, skipUTF8Validation: true };
    const socket = new WebSocket(`${url.replace('http', 'ws')}/api/v1/ws`, options).on('error', () => {});
    await once(socket, 'open');
    for (let id = 0; subscription && id < SUBSCRIPTIONS_EACH; id++)
      socket.send(JSON.stringify({ type: 'subscribe', id, ...subscription }));
    if (command) {
      const send = (): void => socket.send(JSON.stringify({ type: 'command', id: 'command', ...command }));
      socket.on(
        'message',
        (data: Buffer) => ANSWER.test(data.toString('latin1', 0, ANSWER_HEAD_BYTES)) && send(),
      );
      send();
    }
    if (neverReads) return sendWithoutReading(socket);
    await (lifeMs ? sleep(lifeMs) : once(socket, 'close'));
    socket.terminate();
  };
}

const flood = floods[name];
if (!flood) throw new Error(`There is no flood "${name}"`);
const [clients, visit] =
  'route' in flood ? [flood.clients, requester(flood)] : [flood.sockets, socketUser(flood)];
console.log('flooding');
await Promise.all(
  Array.from({ length: clients }, async () => {
    for (;;) await visit().catch(() => {});
  }),
);
