import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import * as limits from '../../api/http/limits.js';
import { AxisdClient } from '../../src/client/index.js';
import { JSON_VALUES } from '../../src/commands/json-shape.js';
import { serveCli } from '../support/cli.js';
import { startService, testMachine } from '../support/service.js';
import { bearer, makeTokens, startGuardedService } from '../support/tokens.js';

/** Hundreds of connections and megabytes take their time on a busy host. */
const patiently = { timeout: 90_000, interval: 20 };
const HEAP_MIB = 192;
const RESIDENT_MIB = 640;

test('past the reads that wait for their turn a read is refused, but not a write or a stop', async () => {
  const { app } = await startService();
  const reads = Array.from({ length: limits.QUEUED_REQUESTS + 200 }, () =>
    app.inject('/api/v1/session').then(),
  );
  const writes = ['/axes/x/reset', '/stop'].map((route) =>
    app.inject({ method: 'POST', url: `/api/v1${route}` }),
  );
  expect((await Promise.all(writes)).map(({ statusCode }) => statusCode)).toEqual([202, 202]);
  const refused = (await Promise.all(reads)).filter(({ statusCode }) => statusCode !== 200);
  expect(new Set(refused.map((answer) => answer.json().code))).toEqual(new Set(['queue-full']));
  expect(refused.length).toBeLessThanOrEqual(200);
}, 60_000);

test('past the rate a client is refused, but not its stops, its writes or other clients', async () => {
  const { send, post, tokens, listen } = await startGuardedService({ rateLimit: 5 });
  const socket = await new AxisdClient({ url: await listen(), token: tokens.other }).connect();
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const read = (token: string) => send('GET', '/axes', undefined, bearer(token));
  for (let count = 0; count < 5; count++) expect((await read(tokens.operator)).statusCode).toBe(200);
  const refused = await read(tokens.operator);
  expect([refused.json().code, refused.headers['retry-after']]).toEqual(['rate-limited', '1']);
  expect((await read(tokens.viewer)).statusCode).toBe(200);

  for (let count = 0; count < 5; count++) expect(await post('other', '/axes/x/reset')).toHaveProperty('id');
  await expect(socket.command('x', 'reset')).rejects.toMatchObject({ code: 'rate-limited' });
  for (let count = 0; count < 10; count++) {
    for (const route of ['/stop', '/axes/x/stop', '/axes/x/halt'])
      expect(await post('other', route)).toHaveProperty('id');
    await socket.stopAll();
  }
  expect(await post('operator', '/axes/x/reset')).toHaveProperty('id');
  vi.advanceTimersByTime(3_600_000);
  expect((await read(tokens.operator)).statusCode).toBe(200);
});

test('a long answer comes in pieces, and is the same JSON', async () => {
  const { controller, listen } = await startService();
  await controller.advance(2.5);
  const url = `${await listen()}/api/v1/axes/x/trace?seconds=2.2`;
  const answers = await Promise.all(Array.from({ length: 2 * limits.LARGE_ANSWERS + 1 }, () => fetch(url)));
  for (const answer of answers) {
    expect(answer.headers.get('transfer-encoding')).toBe('chunked');
    expect(await answer.text()).toBe(JSON.stringify(controller.axis('x').trace(2.2)));
  }
});

test('long answers that nobody reads hold up the next one for 60 s, and no longer', async () => {
  const { app, controller } = await startService();
  await controller.advance(5);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const url = '/api/v1/axes/x/trace?seconds=5';
  const unread = await times(limits.LARGE_ANSWERS, () => app.inject({ url, payloadAsStream: true }));
  for (const answer of unread) answer.stream().on('error', () => {});
  const onAnswer = vi.fn();
  const next = app.inject(url).then(onAnswer);
  vi.advanceTimersByTime(59_999);
  await times(100, () => app.inject('/api/v1/session'));
  expect(onAnswer).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  await next;
  expect(onAnswer.mock.calls[0][0].json().cycle).toHaveLength(5000);
});

test('past the cap on unfinished commands, only a stop is taken', async () => {
  const { controller, send } = await startService();
  vi.spyOn(controller.commands, 'unfinishedCount', 'get').mockReturnValue(limits.UNFINISHED_COMMANDS);
  expect((await send('POST', '/axes/x/enable')).json()).toMatchObject({ code: 'queue-full' });
  expect((await send('POST', '/stop')).statusCode).toBe(202);
});

test('a path of 8 MB reaches its check over REST and the socket, and a larger one is refused', async () => {
  const { listen } = await startService({
    machine: { ...testMachine, groups: { table: { axes: ['x', 'y'] } } },
  });
  const client = new AxisdClient({ url: await listen() });
  const socket = await client.connect();
  const path = { velocity: 10, segments: [{ line: { x: 1, y: 1 } }], padding: ' '.repeat(8 * 2 ** 20) };
  for (const send of [
    () => client.commands.submit('/groups/table/path', path),
    () => socket.submit('groups/table', 'path', path),
  ])
    await expect(send()).rejects.toMatchObject({
      code: expect.stringMatching(/invalid-request|wrong-state/),
    });
  socket.submit('groups/table', 'path', ' '.repeat(limits.LARGE_BODY_BYTES)).catch(() => {});
  await socket.closed;
});

/** A connection that sends `text` and stays open. */
async function openRaw(url: string, text: string | Buffer) {
  const socket: Socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  const raw = { socket, answer: '' };
  socket.on('data', (data) => {
    raw.answer += data;
  });
  await once(socket, 'connect');
  socket.write(text);
  return raw;
}

async function times<T>(count: number, make: () => Promise<T>) {
  const made: T[] = [];
  while (made.length < count) made.push(await make());
  return made;
}

test('under a cap on memory, every limit is exceeded and a stop still gets in', {
  timeout: 400_000,
}, async () => {
  const { dataDir, tokens } = await makeTokens();
  const { url, child } = await serveCli(['--data-dir', dataDir], {
    NODE_OPTIONS: `--max-old-space-size=${HEAP_MIB}`,
  });
  const client = new AxisdClient({ url, token: tokens.admin });
  const head = (line: string, more = '') =>
    `${line.replace(' ', ' /api/v1')} HTTP/1.1\r\nhost: x\r\nauthorization: Bearer ${tokens.admin}\r\n${more}\r\n`;
  const json = (length: number) => `content-type: application/json\r\ncontent-length: ${length}\r\n`;
  const statusOf = (raw: { answer: string }) =>
    vi.waitUntil(() => Number(raw.answer.slice(9, 12)), patiently);
  const post = async (route: string, body: string) =>
    statusOf(await openRaw(url, head(`POST ${route}`, json(body.length)) + body));
  const refusals = (raws: { answer: string }[]) =>
    raws.filter(({ answer }) => answer.includes(' 429 ')).length;
  const stopAndClose = async (raws: { socket: Socket }[]) => {
    expect(await post('/axes/y/stop', '{}')).toBe(202);
    for (const { socket } of raws) socket.destroy();
    await vi.waitUntil(() => client.session().catch(() => false), patiently);
  };

  // Size, refused before a byte of the body is sent; then nesting and the count of values.
  expect(await statusOf(await openRaw(url, head('POST /axes/x/move', json(2 ** 33))))).toBe(413);
  expect(await statusOf(await openRaw(url, head('GET /axes', `x: ${'x'.repeat(20_000)}\r\n`)))).toBe(431);
  expect(await post('/axes/x/move', '['.repeat(limits.BODY_BYTES))).toBe(400);
  expect(await post('/axes/x/move', `[${'0,'.repeat(JSON_VALUES + 1)}0]`)).toBe(413);

  const nearlyWhole = Buffer.from(
    head('POST /axes/x/move', json(limits.BODY_BYTES)) + ' '.repeat(limits.BODY_BYTES - 1),
  );
  const uploads = await times(120, () => openRaw(url, nearlyWhole));
  await expect
    .poll(() => refusals(uploads), patiently)
    .toBe(120 - limits.BYTES_IN_TRANSIT / limits.BODY_BYTES);
  await stopAndClose(uploads);
  await expect.poll(() => post('/axes/x/reset', '{}'.padEnd(limits.BODY_BYTES)), patiently).toBe(202);

  // A move at an override of 0 never ends, and neither do those behind it.
  const x = client.axis('x');
  await x.command('enable', {}, { wait: true });
  await x.command('override', { percent: 0 });
  const { id } = await x.command('move', { distance: 1 });
  const queueUp = () => times(5000, () => x.command('move', { distance: 0.001, buffer: 'queue' }));
  await expect(queueUp()).rejects.toMatchObject({ code: 'queue-full' });
  const waiters = await times(limits.WAITING_REQUESTS + 20, () =>
    openRaw(url, head(`GET /commands/${id}?wait=true`)),
  );
  await expect.poll(() => refusals(waiters), patiently).toBe(20);

  const idle = await times(limits.CONNECTIONS, () => openRaw(url, 'GET /'));
  const closed = () => idle.filter(({ socket }) => socket.closed).length;
  await expect.poll(closed, patiently).toBeGreaterThanOrEqual(limits.WAITING_REQUESTS);
  expect(waiters.filter(({ socket, answer }) => socket.closed && !answer)).toEqual([]);
  await stopAndClose([...idle, ...waiters]);

  const pipelined = await openRaw(url, head(`GET /commands/${id}?wait=true`).repeat(1000));
  await vi.waitUntil(() => pipelined.socket.closed, patiently);

  const viewer = new AxisdClient({ url, token: tokens.viewer });
  const watchers = await times(limits.SOCKETS * limits.VIEWERS_SHARE, () => viewer.connect());
  await expect(viewer.connect()).rejects.toThrow('Cannot open');
  const subscribing = watchers.flatMap((socket) =>
    Array.from({ length: 8 }, () => socket.subscribeEvents({}, () => {})),
  );
  const subscribed = (await Promise.allSettled(subscribing)).filter(({ status }) => status === 'fulfilled');
  expect(subscribed).toHaveLength(limits.SUBSCRIPTIONS * limits.VIEWERS_SHARE);
  const operator = await client.connect();
  await operator.subscribeEvents({}, () => {});
  await expect(operator.submit('axes/x', 'move', ' '.repeat(limits.BODY_BYTES))).rejects.toMatchObject({
    status: 413,
  });
  await operator.stopAll();
  await Promise.all(watchers.map((socket) => socket.close()));

  // Messages that never end: a viewer's is cut off at once, and operators' when they come to too much.
  const codes: number[] = [];
  for (const token of [tokens.viewer, ...Array(10).fill(tokens.operator)]) {
    const socket = new WebSocket(`${url.replace('http', 'ws')}/api/v1/ws`, { headers: bearer(token) });
    onTestFinished(() => socket.terminate());
    await once(socket, 'open');
    socket.on('close', (code) => codes.push(code)).on('error', () => {});
    socket.send(Buffer.alloc(limits.LARGE_BODY_BYTES - 1), { fin: false });
  }
  await expect.poll(() => codes.toSorted(), patiently).toEqual([1009, 1013, 1013]);
  await stopAndClose([]);

  const peakKiB = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1];
  expect(Number(peakKiB) / 1024).toBeLessThan(RESIDENT_MIB);
});
