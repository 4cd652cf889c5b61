/**
 * Shares the event loop out, one piece of work at a time, so that it looks for a stop between any two. The state is
 * the module's, because a process has one event loop.
 */
import { AxisdError } from '../../src/errors.js';
import { QUEUED_REQUESTS } from './limits.js';

/** They take turns, so that a flood of one kind neither starves the others nor fills their queues. */
const lanes = { writes: [], reads: [], refusals: [], pieces: [], deliveries: [] } as Record<
  Lane,
  (() => void)[]
>;
const rotation = Object.values(lanes);
let isServing = false;

const OUT_OF_TURN = 64;
let wentOutOfTurn = 0;

/** `pieces` are those of long bodies and answers, and `deliveries` those of subscriptions. */
type Lane = 'writes' | 'reads' | 'refusals' | 'pieces' | 'deliveries';
/** Their sources have caps of their own, and each waits for one turn at a time. */
const UNCAPPED: readonly Lane[] = ['pieces', 'deliveries'];

/** Resolves in a later turn of the event loop. Each lane keeps its order. */
export function takeTurn(lane: Lane): Promise<void> {
  if (!UNCAPPED.includes(lane) && lanes[lane].length >= QUEUED_REQUESTS)
    throw new AxisdError('queue-full', `The limit of ${QUEUED_REQUESTS} queued ${lane} is reached`);
  if (!isServing) setImmediate(serve);
  isServing = true;
  return new Promise((resolve) => lanes[lane].push(resolve));
}

/** For a very small piece of work. A few in each turn of the event loop need not wait. */
export function mayGoOutOfTurn(): boolean {
  if (wentOutOfTurn === 0) setImmediate(() => (wentOutOfTurn = 0));
  return ++wentOutOfTurn <= OUT_OF_TURN;
}

function serve(): void {
  const place = rotation.findIndex((waiting) => waiting.length > 0);
  rotation.push(...rotation.splice(0, place + 1));
  rotation.at(-1)?.shift()?.();
  isServing = rotation.some((waiting) => waiting.length > 0);
  // Node accepts one connection a turn. With a turn left free, clients queue here and not ahead of a stop in the kernel.
  if (isServing) setImmediate(() => setImmediate(serve));
}
