import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { SMALL_BYTES, SOCKETS, SUBSCRIPTIONS_PER_SOCKET } from '../../api/http/limits.js';
import { ALL_UNSENT_BYTES, LOSE_ABOVE_BYTES } from '../../api/socket/outbox.js';
import { EVENTS_KEPT } from '../../src/events/log.js';
import { patiently, startService } from '../support/service.js';

async function connect(url: string) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/api/v1/ws`);
  onTestFinished(() => socket.terminate());
  const inbox: ReturnType<typeof JSON.parse>[] = [];
  socket.on('message', (data) => inbox.push(JSON.parse(String(data))));
  await once(socket, 'open');
  let lastId = 0;
  const all = (type: string) => inbox.filter((message) => message.type === type);
  return {
    socket,
    inbox,
    all,
    first: (type: string) => vi.waitUntil(() => all(type)[0], patiently),
    ask(message: object) {
      const id = ++lastId;
      socket.send(JSON.stringify({ id, ...message }));
      return vi.waitUntil(() => inbox.find((answer) => answer.id === id), patiently);
    },
  };
}

async function setUp() {
  const service = await startService();
  const url = await service.listen();
  return { ...service, url, ...(await connect(url)) };
}

test('a command is acknowledged, and its result is pushed', async () => {
  const { ask, first, controller, enable, send } = await setUp();
  await enable();
  const move = {
    type: 'command',
    target: 'axes/x',
    kind: 'move',
    body: { position: 7 },
    idempotencyKey: 'k',
  };
  const { command } = await ask(move);
  await controller.advance(1);
  expect((await first('result')).command).toMatchObject({ id: command.id, status: 'done' });
  expect(controller.axis('x').status().commandPosition).toBe(7);
  // The keys are the same as those of REST.
  expect((await send('POST', '/axes/x/move', move.body, { 'idempotency-key': 'k' })).json().id).toBe(
    command.id,
  );
});

test('a bad message gets the problem that REST would give, and the socket stays open', async () => {
  const { ask, socket, first, send } = await setUp();
  socket.send('{');
  expect(await first('error')).toMatchObject({ id: null, problem: { code: 'invalid-request' } });
  const command = { type: 'command', target: 'axes/x', kind: 'move' };
  for (const body of [{ positon: 1 }, { position: 1 }]) {
    expect((await ask({ ...command, body })).problem).toEqual(
      (await send('POST', '/axes/x/move', body)).json(),
    );
  }
  const cases = [
    [
      { ...command, kind: 'constructor' },
      { status: 400, field: 'kind' },
    ],
    [
      { ...command, target: 'x' },
      { status: 404, field: 'target' },
    ],
    [
      { ...command, target: 'machine/x', kind: 'stop' },
      { status: 404, field: 'target' },
    ],
    [{ type: 'subscibe' }, { field: 'type', detail: expect.stringContaining('did you mean "subscribe"?') }],
    [
      { type: 'subscribe', topic: 'status', rateHz: 0 },
      { status: 400, field: 'rateHz' },
    ],
    [{ type: 'subscribe', topic: 'samples', axes: ['q'] }, { status: 404 }],
    [{ type: 'renew', command: 'none' }, { status: 404 }],
  ];
  for (const [message, problem] of cases) expect((await ask(message)).problem).toMatchObject(problem);
});

test('status arrives again and again, until it is unsubscribed', async () => {
  const { ask, all, inbox } = await setUp();
  const { id } = await ask({ type: 'subscribe', topic: 'status', axes: ['y'], rateHz: 200 });
  await vi.waitUntil(() => all('status').length >= 3, patiently);
  expect(all('status')[2]).toMatchObject({ subscription: id, axes: [{ name: 'y', state: 'disabled' }] });
  const reply = await ask({ type: 'unsubscribe', subscription: id });
  await sleep(30);
  expect(inbox.at(-1)).toBe(reply);
});

test('batches hold every cycle exactly once', async () => {
  const { ask, all, controller, enable } = await setUp();
  await enable();
  const axis = controller.axis('x');
  const start = axis.cycle;
  await ask({ type: 'subscribe', topic: 'samples', axes: ['x'], signals: ['commandPosition'], batchMs: 10 });
  axis.command('move', { position: 50 });
  for (let batch = 1; batch <= 4; batch++) {
    await controller.advance(0.1);
    await vi.waitUntil(() => all('samples').at(-1)?.trace.cycle.at(-1) === axis.cycle, patiently);
  }
  const { cycle, commandPosition } = axis.traceAfter(start);
  expect(cycle).toHaveLength(400);
  expect(all('samples').flatMap(({ trace }) => trace.cycle)).toEqual(cycle);
  expect(all('samples').flatMap(({ trace }) => trace.commandPosition)).toEqual(commandPosition);
  expect(Object.keys(all('samples')[0].trace)).toEqual(['cycleUs', 'cycle', 'commandPosition']);
});

test('events go on from an id, with no gap and no repeat', async () => {
  const { ask, all, controller } = await setUp();
  const note = (message: string) =>
    controller.events.record({ severity: 'info', source: 'machine', kind: 'note', message });
  note('seen');
  const after = controller.events.list().at(-1)?.id;
  note('missed');
  await ask({ type: 'subscribe', topic: 'events', after });
  note('live');
  await vi.waitUntil(() => all('event').length >= 2, patiently);
  expect(all('event').map(({ event }) => event.message)).toEqual(['missed', 'live']);
});

test('a replay of the whole log waits for a slow reader, and loses only what the log has dropped', async () => {
  const { all, inbox, socket, app, controller } = await setUp();
  const note = () =>
    controller.events.record({
      severity: 'info',
      source: 'machine',
      kind: 'note',
      message: 'n'.repeat(2000),
    });
  for (let count = 0; count < EVENTS_KEPT + 30; count++) note();
  const oldest = controller.events.list({ after: 0 })[0].id;
  const [serverSide] = app.websocketServer.clients;
  socket.pause();
  socket.send(JSON.stringify({ type: 'subscribe', id: 1, topic: 'events', after: 0 }));
  await vi.waitUntil(() => serverSide.bufferedAmount > 0, patiently);
  await sleep(100);
  expect(serverSide.bufferedAmount).toBeLessThan(1.01 * LOSE_ABOVE_BYTES);
  note();
  socket.resume();
  await vi.waitUntil(() => inbox.at(-1)?.event?.id === oldest + EVENTS_KEPT, patiently);
  note();
  await vi.waitUntil(() => inbox.at(-1).event.id > oldest + EVENTS_KEPT, patiently);
  expect(all('event').map(({ event }) => event.id - oldest)).toEqual([...Array(EVENTS_KEPT + 2).keys()]);
  expect(all('lost').map(({ count }) => count)).toEqual([oldest - 1]);
});

test('subscriptions deliver in turns, so the event loop runs between any two batches', async () => {
  const { ask, all, app, controller } = await setUp();
  const subscriptions = 4;
  for (let count = 0; count < subscriptions; count++)
    await ask({ type: 'subscribe', topic: 'samples', signals: ['fresh'], batchMs: 10 });
  let sentInThisTurn = 0;
  let mostInATurn = 0;
  const [serverSide] = app.websocketServer.clients;
  const send = serverSide.send.bind(serverSide);
  vi.spyOn(serverSide, 'send').mockImplementation((...message) => {
    if (sentInThisTurn++ === 0) setImmediate(() => (sentInThisTurn = 0));
    mostInATurn = Math.max(mostInATurn, sentInThisTurn);
    send(...message);
  });
  await controller.advance(2.5);
  const sizes = () => all('samples').map(({ trace }) => trace.cycle.length);
  await expect
    .poll(() => sizes().reduce((sum, size) => sum + size, 0), patiently)
    .toBe(2500 * 2 * subscriptions);
  expect(mostInATurn).toBe(1);
  expect(Math.max(...sizes())).toBeLessThanOrEqual(1000);
});

test('a burst of events reaches every subscriber whole and in order, and a single one ahead of its result', async () => {
  const { ask, all, first, inbox, controller } = await setUp();
  const ids = [];
  for (let count = 0; count < 3; count++) ids.push((await ask({ type: 'subscribe', topic: 'events' })).id);
  await ask({ type: 'command', target: 'axes/x', kind: 'override', body: { percent: 50 } });
  const result = await first('result');
  const ends = all('event').filter(({ event }) => event.kind === 'command');
  expect(ends.map((end) => inbox.indexOf(end) < inbox.indexOf(result))).toEqual([true, true, true]);

  inbox.length = 0;
  const notes = Array.from({ length: 1000 }, (_, count) => `${count}`.padEnd(2000));
  for (const message of notes)
    controller.events.record({ severity: 'info', source: 'machine', kind: 'note', message });
  await vi.waitUntil(() => all('event').length >= 3 * notes.length, patiently);
  for (const id of ids)
    expect(
      inbox.filter(({ subscription }) => subscription === id).map(({ event }) => event?.message),
    ).toEqual(notes);
});

test('events reach a reader that is behind for as long as other deliveries do', async () => {
  const { ask, first, app, controller } = await setUp();
  await ask({ type: 'subscribe', topic: 'events' });
  const [serverSide] = app.websocketServer.clients;
  vi.spyOn(serverSide, 'bufferedAmount', 'get').mockReturnValue(LOSE_ABOVE_BYTES);
  controller.events.record({ severity: 'error', source: 'machine', kind: 'note', message: 'urgent' });
  expect((await first('event')).event.message).toBe('urgent');
});

test('a client that sends pings and never reads the pongs is cut off', async () => {
  const { socket, app } = await setUp();
  const [serverSide] = app.websocketServer.clients;
  socket.on('error', () => {}).pause();
  // More than the kernel's buffers take.
  serverSide.send(JSON.stringify('x'.repeat(2 ** 25)));
  for (let count = 0; count < 1000; count++) socket.ping();
  await expect.poll(() => serverSide.readyState, patiently).toBe(WebSocket.CLOSED);
});

test('when too much waits on all sockets together, the slowest reader is cut off and no other', async () => {
  const { app, url, ask } = await setUp();
  const slow = [];
  for (let count = 0; count < 5; count++) slow.push(await connect(url));
  const serverSides = [...app.websocketServer.clients].slice(1);
  const piece = JSON.stringify('x'.repeat(2 ** 16));
  for (const [place, serverSide] of serverSides.entries()) {
    slow[place].socket.pause();
    const backlog = ALL_UNSENT_BYTES / 5 + (place === 3 ? 2 ** 20 : 0);
    while (serverSide.bufferedAmount < backlog) serverSide.send(piece);
  }
  slow[0].socket.send('{');
  await expect
    .poll(() => serverSides.map(({ readyState }) => readyState === WebSocket.OPEN), patiently)
    .toEqual([true, true, true, false, true]);
  expect((await ask({ type: 'clock' })).type).toBe('reply');
});

test('a socket that answers no ping is cut off, and one that does is kept', async () => {
  const { app, listen } = await startService();
  const url = await listen();
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const open = async (autoPong: boolean) => {
    const socket = new WebSocket(`${url.replace('http', 'ws')}/api/v1/ws`, { autoPong });
    onTestFinished(() => socket.terminate());
    await once(socket, 'open');
  };
  await open(true);
  await open(false);
  const [alive, silent] = app.websocketServer.clients;
  vi.advanceTimersByTime(30_000);
  await once(alive, 'pong');
  vi.advanceTimersByTime(29_999);
  expect(silent.readyState).toBe(WebSocket.OPEN);
  vi.advanceTimersByTime(1);
  await once(silent, 'close');
  expect(alive.readyState).toBe(WebSocket.OPEN);
});

test('a slow reader loses samples, is told how many, and costs bounded memory', async () => {
  const { ask, all, socket, app, controller } = await setUp();
  const start = controller.axis('x').cycle;
  const subscriptions = 16;
  for (let count = 0; count < subscriptions; count++)
    await ask({ type: 'subscribe', topic: 'samples', batchMs: 10 });
  const [serverSide] = app.websocketServer.clients;
  socket.pause();
  let roundsWhileFull = 0;
  while (roundsWhileFull < 10) {
    await controller.advance(0.5);
    await sleep(15);
    if (serverSide.bufferedAmount > LOSE_ABOVE_BYTES) roundsWhileFull += 1;
    expect(serverSide.bufferedAmount).toBeLessThan(1.5 * LOSE_ABOVE_BYTES);
  }
  socket.resume();
  const lost = () => all('lost').reduce((sum, { count }) => sum + count, 0);
  const received = () => all('samples').reduce((sum, { trace }) => sum + trace.cycle.length, 0);
  const made = (controller.axis('x').cycle - start) * 2 * subscriptions;
  await vi.waitFor(() => expect(received() + lost()).toBe(made), patiently);
  expect(lost()).toBeGreaterThan(0);
});

test('jog-release-lost: a closed socket ends its jog at once, and leaves its move alone', async () => {
  const { ask, socket, controller, enable } = await setUp();
  await enable('x');
  await enable('y');
  const jog = await ask({ type: 'command', target: 'axes/x', kind: 'jog', body: { velocity: 20 } });
  const move = await ask({ type: 'command', target: 'axes/y', kind: 'move', body: { position: 200 } });
  await controller.advance(0.05);
  expect((await ask({ type: 'renew', command: jog.command.id })).type).toBe('reply');
  socket.terminate();
  // Virtual time stands still here, so this cannot be the jog's deadline.
  await vi.waitUntil(() => !controller.commands.get(jog.command.id).hold, patiently);
  await controller.advance(2);
  expect(controller.axis('x').status().state).toBe('standstill');
  expect(controller.commands.get(move.command.id).status).toBe('done');
});

test('subscriptions, sockets and message size have limits', async () => {
  const { ask, socket, url } = await setUp();
  const subscribe = () => ask({ type: 'subscribe', topic: 'events' });
  for (let count = 0; count < SUBSCRIPTIONS_PER_SOCKET; count++)
    expect((await subscribe()).type).toBe('reply');
  expect((await subscribe()).problem.code).toBe('queue-full');
  for (let count = 1; count < SOCKETS; count++) await connect(url);
  await expect(connect(url)).rejects.toThrow('429');
  socket.send(' '.repeat(SMALL_BYTES + 1));
  expect((await once(socket, 'close'))[0]).toBe(1009);
});
