import type { WebSocket } from 'ws';
import type { Delivery, MessageId, ServerMessage } from './protocol.js';

/** Past this many unsent bytes, subscriptions lose what they would deliver. */
export const LOSE_ABOVE_BYTES = 2 ** 20;
/** Answers cannot be dropped, so a client that asks and never reads is cut off here. */
const CLOSE_ABOVE_BYTES = 8 * 2 ** 20;
/** For all sockets together. Past it, the one that is furthest behind is cut off. */
export const ALL_UNSENT_BYTES = 32 * 2 ** 20;

/** Everything that goes out on one socket, with a bound on what may wait for a slow reader. */
export class Outbox {
  readonly #socket: WebSocket;
  readonly #allSockets: ReadonlySet<WebSocket>;
  readonly #lost = new Map<MessageId, number>();
  readonly #waitingForRoom: (() => void)[] = [];

  constructor(socket: WebSocket, allSockets: ReadonlySet<WebSocket>) {
    this.#socket = socket;
    this.#allSockets = allSockets;
  }

  send(message: ServerMessage): void {
    if (isOpen(this.#socket) && this.#socket.bufferedAmount > 0) this.#findTooSlow()?.terminate();
    if (isOpen(this.#socket)) this.#socket.send(JSON.stringify(message), this.#onSent);
  }

  /** Delivers, or counts `count` items as lost. A delivery that would be lost is not even made. */
  offer(subscription: MessageId, count: number, make: () => Delivery): void {
    if (!this.hasRoom) {
      this.lose(subscription, count);
      return;
    }
    this.#reportLosses();
    this.send({ ...make(), subscription });
  }

  lose(subscription: MessageId, count: number): void {
    if (count > 0) this.#lost.set(subscription, (this.#lost.get(subscription) ?? 0) + count);
  }

  forget(subscription: MessageId): void {
    this.#lost.delete(subscription);
  }

  get hasRoom(): boolean {
    return this.#socket.bufferedAmount <= LOSE_ABOVE_BYTES;
  }

  async room(): Promise<void> {
    if (!this.hasRoom) await new Promise<void>((resolve) => this.#waitingForRoom.push(resolve));
  }

  #findTooSlow(): WebSocket | undefined {
    if (this.#socket.bufferedAmount > CLOSE_ABOVE_BYTES) return this.#socket;
    const open = [...this.#allSockets].filter(isOpen);
    if (open.reduce((sum, { bufferedAmount }) => sum + bufferedAmount, 0) <= ALL_UNSENT_BYTES)
      return undefined;
    return open.reduce((slowest, each) => (each.bufferedAmount > slowest.bufferedAmount ? each : slowest));
  }

  readonly #onSent = (): void => {
    // So the reader is told even if nothing more is ever delivered.
    this.#reportLosses();
    if (this.hasRoom) for (const resolve of this.#waitingForRoom.splice(0)) resolve();
  };

  #reportLosses(): void {
    if (!this.hasRoom) return;
    for (const [subscription, count] of this.#lost) this.send({ type: 'lost', subscription, count });
    this.#lost.clear();
  }
}

function isOpen(socket: WebSocket): boolean {
  return socket.readyState === socket.OPEN;
}
