/** What each client of a flood sends, again as soon as it has its answer. */
export interface RequestFlood {
  readonly route: string;
  /** With one, it is a POST. */
  readonly body?: string;
  /** In each flooding process. */
  readonly clients: number;
  readonly reconnects?: boolean;
  readonly hasWrongToken?: boolean;
}

/** Each client has a WebSocket. */
export interface SocketFlood {
  /** In each flooding process. */
  readonly sockets: number;
  /** Sent `SUBSCRIPTIONS_EACH` times when the socket opens. */
  readonly subscription?: object;
  /** Sent again as soon as it has its answer. */
  readonly command?: object;
  /** It sends bad messages as fast as they are taken, and never reads the refusals. */
  readonly neverReads?: boolean;
  /** After this long the client hangs up and begins again. */
  readonly lifeMs?: number;
}

/** With 16 sockets in each of two processes, that is every subscription that the service allows. */
export const SUBSCRIPTIONS_EACH = 8;

const override = { target: 'axes/x', kind: 'override', body: { percent: 100 } };

export const floods: Readonly<Record<string, RequestFlood | SocketFlood>> = {
  status: { route: '/axes', clients: 32 },
  commands: { route: '/axes/x/override', body: '{"percent":100}', clients: 32 },
  'wrong token': { route: '/axes/x/enable', body: '{}', clients: 32, hasWrongToken: true },
  connections: { route: '/axes', clients: 32, reconnects: true },
  'traces as JSON': { route: '/axes/x/trace?seconds=12', clients: 8 },
  'traces as CSV': { route: '/axes/x/trace?seconds=12&format=csv', clients: 8 },
  'large bodies': { route: '/axes/x/move', body: `[${'1.23456789,'.repeat(90_000)}0]`, clients: 4 },
  'socket commands': { sockets: 32, command: override },
  'socket status': { sockets: 16, subscription: { topic: 'status', rateHz: 200 } },
  'socket samples': { sockets: 16, subscription: { topic: 'samples', batchMs: 10 } },
  'socket events': { sockets: 16, subscription: { topic: 'events' }, command: override },
  'socket replays': { sockets: 16, subscription: { topic: 'events', after: 0 }, lifeMs: 1000 },
  'socket never read': { sockets: 32, neverReads: true },
};
