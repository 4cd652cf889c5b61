import type { FastifyBaseLogger } from 'fastify';
import type { WebSocket } from 'ws';
import type { Caller } from '../../src/access/caller.js';
import { serviceClock } from '../../src/access/clock.js';
import { hasRole } from '../../src/access/roles.js';
import { Command } from '../../src/commands/command.js';
import { checkJsonShape, checkValueCount } from '../../src/commands/json-shape.js';
import { AxisdError, toAxisdError } from '../../src/errors.js';
import { findTarget } from '../commands/resolve.js';
import { bodyLimitOf, isStop } from '../commands/traits.js';
import { SMALL_BYTES, SUBSCRIPTIONS_PER_SOCKET, valuesAllowed } from '../http/limits.js';
import { parseJson, parseRequest, toProblem } from '../problem.js';
import type { Services } from '../routes/plugin.js';
import { cutOff, TOO_BIG } from './intake.js';
import type { Outbox } from './outbox.js';
import {
  clientMessageSchema,
  type MessageId,
  messageIdSchema,
  type ParsedMessage,
  type SubscribeMessage,
} from './protocol.js';
import { Subscription } from './subscription.js';
import { prepareTopic } from './topics.js';

type Unchecked = Partial<Record<'id' | 'type' | 'target' | 'kind' | 'body', unknown>> | null;

/** One client's socket: its subscriptions, and the commands whose results it is owed. */
export class Session {
  readonly #socket: WebSocket;
  readonly #services: Services;
  readonly #caller: Caller;
  readonly #log: FastifyBaseLogger;
  readonly #outbox: Outbox;
  readonly #subscriptions = new Map<MessageId, Subscription>();
  readonly #unfinished = new Map<Command, () => void>();

  constructor(socket: WebSocket, outbox: Outbox, services: Services, caller: Caller, log: FastifyBaseLogger) {
    this.#socket = socket;
    this.#caller = caller;
    this.#services = services;
    this.#log = log;
    this.#outbox = outbox;
    socket.on('message', (data) => {
      // What was still on its way when the socket was cut off must not start anything.
      if (socket.readyState === socket.OPEN) this.#receive(data as Buffer);
    });
    socket.on('close', () => this.#end());
  }

  #receive(data: Buffer): void {
    let id: MessageId | null = null;
    let input: Unchecked = null;
    try {
      const text = data.toString();
      // A small one is cheap to parse first, and its refusal then has its id.
      const early = data.length > SMALL_BYTES ? checkJsonShape(text, 'message') : undefined;
      input = parseJson(text, 'message') as Unchecked;
      id = messageIdSchema.safeParse(input?.id).data ?? null;
      const { isStop, isWrite, byteLimit } = classify(input);
      if (data.length > byteLimit) throw tooLarge(byteLimit);
      checkValueCount(early ?? checkJsonShape(text, 'message'), 'message', valuesAllowed(byteLimit));
      if (!isStop || !hasRole(this.#caller.identity, 'operator'))
        this.#services.access.checkRate(this.#caller, isWrite);
      this.#handle(parseRequest(clientMessageSchema, input, 'message'));
    } catch (error) {
      if (data.length > SMALL_BYTES && input?.type !== 'command')
        cutOff(this.#socket, TOO_BIG, 'The message is too large');
      else this.#refuse(id, input, error);
    }
  }

  #refuse(id: MessageId | null, input: Unchecked, error: unknown): void {
    this.#outbox.send({ type: 'error', id, problem: toProblem(error, this.#log) });
    if (input?.type !== 'command') return;
    const source = typeof input.target === 'string' ? input.target : 'machine';
    const action = typeof input.kind === 'string' ? input.kind : 'A command';
    this.#services.access.audit.refused(
      this.#caller,
      { source, action, details: { body: input.body } },
      toAxisdError(error),
    );
  }

  #handle(message: ParsedMessage): void {
    const { dispatcher } = this.#services;
    const reply = (command?: Command): void =>
      this.#outbox.send({ type: 'reply', id: message.id, command: command?.view() });
    switch (message.type) {
      case 'subscribe':
        this.#subscribe(message, reply);
        break;
      case 'unsubscribe':
        this.#unsubscribe(message.subscription);
        reply();
        break;
      case 'command': {
        const outcome = dispatcher.submit(message, this.#caller);
        const accept = (command: Command): void => reply(this.#follow(command));
        if (outcome instanceof Command) accept(outcome);
        else outcome.then(accept, (error: unknown) => this.#refuse(message.id, message, error));
        break;
      }
      case 'clock':
        this.#outbox.send({ type: 'reply', id: message.id, clock: serviceClock() });
        break;
      case 'renew':
      case 'release':
        reply(dispatcher[message.type](message.command, this.#caller));
    }
  }

  #subscribe(message: SubscribeMessage, acknowledge: () => void): void {
    const { id } = message;
    if (this.#subscriptions.has(id))
      throw new AxisdError('invalid-request', 'A subscription has this id already', 'id');
    if (this.#subscriptions.size >= SUBSCRIPTIONS_PER_SOCKET) {
      throw new AxisdError('queue-full', `A socket may have ${SUBSCRIPTIONS_PER_SOCKET} subscriptions`);
    }
    const start = prepareTopic(this.#services.controller, message);
    const release = this.#services.load.subscriptions.take(this.#caller.identity);
    const subscription = new Subscription((error) => {
      this.#outbox.send({ type: 'error', id, problem: toProblem(error, this.#log) });
      this.#unsubscribe(id);
    });
    subscription.onEnd(release);
    this.#subscriptions.set(id, subscription);
    acknowledge();
    start(this.#outbox, subscription);
  }

  #unsubscribe(id: MessageId): void {
    this.#subscriptions.get(id)?.end();
    this.#subscriptions.delete(id);
    this.#outbox.forget(id);
  }

  #follow(command: Command): Command {
    const report = (): void => {
      this.#unfinished.delete(command);
      this.#outbox.send({ type: 'result', command: command.view() });
    };
    if (command.isFinal) queueMicrotask(report);
    else if (!this.#unfinished.has(command)) this.#unfinished.set(command, command.onFinished(report));
    return command;
  }

  #end(): void {
    for (const [command, forget] of this.#unfinished) {
      forget();
      command.hold?.release();
    }
    for (const id of this.#subscriptions.keys()) this.#unsubscribe(id);
  }
}

/** Which caps a message is under. They come ahead of its schema, so nothing about it is known yet. */
function classify(input: Unchecked): { isStop: boolean; isWrite: boolean; byteLimit: number } {
  const { type, target, kind } = input ?? {};
  const handler = type === 'command' && typeof target === 'string' ? findTarget(target)?.handler : undefined;
  if (handler && typeof kind === 'string')
    return { isStop: isStop(handler, kind), isWrite: true, byteLimit: bodyLimitOf(handler, kind) };
  return { isStop: type === 'release', isWrite: type === 'renew', byteLimit: SMALL_BYTES };
}

function tooLarge(limit: number): AxisdError {
  return new AxisdError('too-large', `The message is over the limit of ${limit} bytes`, 'message');
}
