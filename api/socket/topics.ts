import type { Axis } from '../../src/axis/axis.js';
import type { Controller } from '../../src/controller.js';
import type { LoggedEvent } from '../../src/events/log.js';
import { mayGoOutOfTurn } from '../http/turns.js';
import type { Outbox } from './outbox.js';
import type { Delivery, SubscribeMessage } from './protocol.js';
import type { Steps, Subscription } from './subscription.js';

type Topic<T extends SubscribeMessage['topic']> = Extract<SubscribeMessage, { topic: T }>;

export type Start = (outbox: Outbox, subscription: Subscription) => void;

/** After a stall, no more than this is caught up. */
const MAX_BEHIND_CYCLES = 10_000;
const MAX_BEHIND_US = 10e6;
const CYCLES_PER_MESSAGE = 1000;
const EVENTS_PER_STEP = 50;

/** Checks a subscription, so that it can be acknowledged ahead of its first delivery. */
export function prepareTopic(controller: Controller, request: SubscribeMessage): Start {
  if (request.topic === 'events') return events(controller, request);
  if (request.topic === 'drives') {
    const named = request.drives && [...new Set(request.drives)].map((name) => controller.drive(name));
    return status(request, () => ({
      type: 'drives',
      drives: (named ?? controller.drives.list()).map((drive) => drive.status()),
    }));
  }
  if (request.topic === 'groups') {
    const groups = request.groups
      ? [...new Set(request.groups)].map((name) => controller.group(name))
      : controller.groups;
    return status(request, () => ({ type: 'groups', groups: groups.map((group) => group.status()) }));
  }
  if (request.topic === 'io') {
    const names =
      request.channels && controller.io.list([...new Set(request.channels)]).map(({ name }) => name);
    return status(request, () => ({ type: 'io', channels: controller.io.list(names) }));
  }
  const axes = request.axes
    ? [...new Set(request.axes)].map((name) => controller.axis(name))
    : controller.axes;
  if (request.topic === 'status')
    return status(request, () => ({ type: 'status', axes: axes.map((axis) => axis.status()) }));
  const cycleUs = controller.machine.ethercat?.cycleUs ?? 1000;
  return samples(axes, Math.min(MAX_BEHIND_CYCLES, Math.floor(MAX_BEHIND_US / cycleUs)), request);
}

function status({ id, rateHz }: Extract<SubscribeMessage, { rateHz: number }>, read: () => Delivery): Start {
  return (outbox, subscription) => subscription.every(1000 / rateHz, () => void outbox.offer(id, 1, read));
}

function samples(
  axes: readonly Axis[],
  maxBehind: number,
  { id, signals, batchMs }: Topic<'samples'>,
): Start {
  return (outbox, subscription) => {
    const cursors = axes.map((axis) => ({ axis, sent: axis.cycle }));
    const deliver = (cursor: (typeof cursors)[number]): void => {
      const { axis, sent } = cursor;
      const newest = axis.cycle;
      const after = Math.max(sent, newest - maxBehind);
      outbox.lose(id, after - sent);
      cursor.sent = newest;
      outbox.offer(id, newest - after, () => {
        const trace = axis.traceAfter(after, CYCLES_PER_MESSAGE);
        // The cycle runs on while this is read.
        cursor.sent = trace.cycle.at(-1) ?? newest;
        const columns = Object.fromEntries(signals.map((signal) => [signal, trace[signal]]));
        return {
          type: 'samples',
          axis: axis.name,
          trace: { cycleUs: trace.cycleUs, cycle: trace.cycle, ...columns },
        };
      });
    };
    subscription.every(batchMs, function* (): Steps {
      for (const cursor of cursors) {
        for (const due = cursor.axis.cycle; cursor.sent < due; yield) deliver(cursor);
      }
    });
  };
}

/** The log keeps its events, so those that cannot go at once wait there, and are lost only when it drops them. */
function events({ events: log }: Controller, { id, after }: Topic<'events'>): Start {
  return (outbox, subscription) => {
    const newest = log.list({ limit: 1 })[0]?.id ?? 0;
    let sent = Math.min(after ?? newest, newest);
    const deliver = (event: LoggedEvent): void => {
      outbox.lose(id, event.id - sent - 1);
      outbox.offer(id, 1, () => ({ type: 'event', event }));
      sent = event.id;
    };
    function* catchUp(): Steps {
      for (; ; yield outbox.room()) {
        const missed = log.list({ after: sent, limit: EVENTS_PER_STEP });
        if (missed.length === 0) return;
        for (const event of missed) if (outbox.hasRoom) deliver(event);
      }
    }
    const onEvent = (event: LoggedEvent): void => {
      // At once if it may, so that it keeps its place among the socket's replies and results.
      if (event.id === sent + 1 && outbox.hasRoom && mayGoOutOfTurn()) deliver(event);
      else void subscription.run(catchUp);
    };
    subscription.onEnd(log.subscribe(onEvent));
    if (sent < newest) void subscription.run(catchUp);
  };
}
