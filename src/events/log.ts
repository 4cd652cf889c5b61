import { z } from 'zod';
import type { DataDirectory } from '../storage/data-directory.js';
import { Journal } from '../storage/journal.js';
import type { NewEvent, RecordEvent } from './event.js';

const severities = ['info', 'warning', 'error'] as const;

export const eventSchema = z.object({
  id: z.int().describe('Rises by one with each event, also across restarts'),
  time: z.string().describe('ISO 8601, in UTC'),
  severity: z.enum(severities),
  source: z.string().describe('"axes/x", "bus" or "machine"'),
  kind: z.string().describe('A stable word such as "fault", "emergency" or "command"'),
  message: z.string(),
  data: z.record(z.string(), z.unknown()).optional(),
});

export type LoggedEvent = z.infer<typeof eventSchema>;

export interface EventQuery {
  /** Gives the first events after this id. Without it, the latest events are given. */
  readonly after?: number;
  readonly before?: number;
  /** This severity and worse. */
  readonly severity?: LoggedEvent['severity'];
  readonly source?: string;
  readonly kind?: string;
  /** Default: 100. */
  readonly limit?: number;
}

export const EVENTS_KEPT = 10_000;
const BYTES_PER_FILE = 4 * 2 ** 20;
const MAX_MESSAGE_LENGTH = 2000;
const MAX_DATA_LENGTH = 4000;

/** Numbers and times what happens on the machine, tells listeners, and keeps it across restarts. */
export class EventLog {
  readonly #journal: Journal;
  readonly #listeners = new Set<(event: LoggedEvent) => void>();
  #events: LoggedEvent[] = [];
  /** Events wait here for their numbers until the stored log has been read. */
  #early: Omit<LoggedEvent, 'id'>[] | undefined;
  #opening: Promise<void> | undefined;

  constructor(data: DataDirectory) {
    this.#journal = new Journal(data, 'events-v1.jsonl', BYTES_PER_FILE);
    this.#early = data.path === undefined ? undefined : [];
  }

  open(): Promise<void> {
    this.#opening ??= this.#load();
    return this.#opening;
  }

  readonly record: RecordEvent = ({ severity, source, kind, message, data }) => {
    const time = new Date().toISOString();
    const event = {
      time,
      severity,
      source,
      kind,
      message: message.slice(0, MAX_MESSAGE_LENGTH),
      ...copy(data),
    };
    if (!this.#early) this.#publish(event);
    else if (this.#early.length < EVENTS_KEPT) this.#early.push(event);
  };

  /** Returns the function that ends the subscription. */
  subscribe(listener: (event: LoggedEvent) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Oldest first. */
  list({
    after,
    before = Infinity,
    severity = 'info',
    source,
    kind,
    limit = 100,
  }: EventQuery = {}): LoggedEvent[] {
    const isWanted = (event: LoggedEvent): boolean =>
      event.id < before &&
      severities.indexOf(event.severity) >= severities.indexOf(severity) &&
      event.source === (source ?? event.source) &&
      event.kind === (kind ?? event.kind);
    // Subscribers ask for a few events at a time, mostly the newest, so the search ends as soon as it can.
    const events = this.#events;
    const seen = after === undefined ? -1 : events.findLastIndex(({ id }) => id <= after);
    const first = Math.max(seen + 1, events.length - EVENTS_KEPT);
    const found: LoggedEvent[] = [];
    for (let step = 0; first + step < events.length && found.length < limit; step++) {
      const event = events[after === undefined ? events.length - 1 - step : first + step];
      if (event && isWanted(event)) found.push(event);
    }
    return after === undefined ? found.reverse() : found;
  }

  /** Resolves when every event so far is on the disk. */
  async close(): Promise<void> {
    if (this.#early?.length) await this.open();
    await this.#journal.flush();
  }

  async #load(): Promise<void> {
    const lines = await this.#journal.open();
    const early = this.#early;
    if (!early) return;
    this.#events = lines.slice(-EVENTS_KEPT).flatMap(parseLine);
    this.#early = undefined;
    for (const event of early) this.#publish(event);
  }

  #publish(unnumbered: Omit<LoggedEvent, 'id'>): void {
    const event = { id: (this.#events.at(-1)?.id ?? 0) + 1, ...unnumbered };
    this.#events.push(event);
    if (this.#events.length > EVENTS_KEPT * 1.1) this.#events = this.#events.slice(-EVENTS_KEPT);
    this.#journal.append(JSON.stringify(event));
    for (const listener of this.#listeners) {
      try {
        listener(event);
      } catch (error) {
        // The caller may be in the middle of stopping an axis.
        process.emitWarning(`An event listener failed: ${String(error)}`);
      }
    }
  }
}

/** The data as it will read after a restart, whatever its owner does to it later. */
function copy(data: NewEvent['data']): Pick<LoggedEvent, 'data'> {
  if (data === undefined) return {};
  try {
    const text = JSON.stringify(data);
    return { data: text.length > MAX_DATA_LENGTH ? { omitted: 'too large' } : JSON.parse(text) };
  } catch {
    return { data: { omitted: 'not JSON' } };
  }
}

function parseLine(line: string): LoggedEvent[] {
  try {
    return [eventSchema.parse(JSON.parse(line))];
  } catch {
    return [];
  }
}
