import type { Profile } from '../../motion-profiles/index.js';
import type { Bus } from './bus.js';
import type { Bond, Engagement, Layer, Order, Table } from './engine-protocol.js';
import {
  AXIS_WIDTH,
  type AxisColumn,
  axisColumns,
  bonds,
  HEAD_WIDTH,
  type Samples,
  type SpliceOutcome,
  type StopReason,
  spliceOutcomes,
  stopReasons,
  type Trip,
  toSamples,
  trips,
} from './rows.js';

const COUNTER_RANGE = 2 ** 32;

/** What the engine needs of a profile. */
export type Curve = Omit<Profile, 'extent'>;

/** A profile placed in time and space. Its own positions start near 0, which keeps them exact far from home. */
export interface Plan {
  readonly profile: Curve;
  readonly cycle: number;
  readonly origin: number;
  readonly epoch: number;
}

/** One axis of the engine, in counts: its state as of the last poll, and the way to give it orders. */
export class Channel {
  readonly bus: Bus;
  readonly index: number;
  readonly #names: readonly string[];
  #lastSent = 0;

  /** `names` are those of all the engine's axes. */
  constructor(bus: Bus, index: number, names: readonly string[] = []) {
    this.#names = names;
    this.bus = bus;
    this.index = index;
  }

  /** The columns are documented at `AxisStatus` and `Feedback` in native/engine. */
  get(column: AxisColumn): number {
    return this.bus.snapshot[HEAD_WIDTH + AXIS_WIDTH * this.index + axisColumns[column]] as number;
  }

  /** The axis whose stop or trip has spread to this one. */
  get culprit(): Channel {
    return new Channel(this.bus, this.get('culprit'), this.#names);
  }

  get name(): string | undefined {
    return this.#names[this.index];
  }

  get online(): boolean {
    return this.bus.isCycling && this.get('online') === 1;
  }

  get moving(): boolean {
    return this.get('moving') === 1;
  }

  /** Running on at a steady velocity, after letting go of a leader. */
  get isCoasting(): boolean {
    return !this.bond && Math.abs(this.get('steadyVelocity')) > 0;
  }

  get trip(): Trip | undefined {
    return trips[this.get('trip')];
  }

  get bond(): Bond | undefined {
    return bonds[this.get('bond')];
  }

  get stopReason(): StopReason {
    return stopReasons[this.get('stopReason')] as StopReason;
  }

  /** Whether the snapshot shows the effect of everything sent so far. */
  get isSynced(): boolean {
    return this.bus.applied >= this.#lastSent;
  }

  async synced(signal?: AbortSignal): Promise<void> {
    await this.bus.until(() => this.isSynced, { signal });
  }

  order(order: Order): void {
    this.#lastSent = this.bus.native.order(this.index, JSON.stringify(order));
  }

  /** Starts the engine's stop in the next cycle, and voids every plan and launch made before. */
  stop(): void {
    this.bus.native.stop(this.index);
    this.order({ kind: 'sync' });
  }

  /**
   * Cannot be aborted: whoever plans next must know which plan the engine holds.
   * A plan from rest needs no cycle; `splicedAt` then tells which it got.
   */
  splice(
    { profile, cycle, origin, epoch }: Omit<Plan, 'cycle'> & Partial<Plan>,
    holdUntil?: number,
  ): Promise<SpliceOutcome> {
    return this.#outcomeOf(
      this.bus.native.splice(this.index, epoch, cycle, holdUntil, toRows(profile, origin)),
    );
  }

  /** Adds a move from rest to a coupling, at once. */
  overlay(layer: Layer, profile: Profile): Promise<SpliceOutcome> {
    const rows = toRows(profile, this.get(layer === 'phase' ? 'phase' : 'planned'));
    return this.#outcomeOf(
      this.bus.native.overlay(this.index, JSON.stringify(layer), this.get('epoch'), rows),
    );
  }

  /** Replaces whatever the axis plays by a coupling. Further tables follow the first, end to end. */
  couple(engagement: Engagement, [first, ...later]: readonly [Table, ...Table[]]): Promise<SpliceOutcome> {
    this.#sendTable(first, { ...engagement, epoch: this.get('epoch') });
    for (const table of later) this.append(table);
    return this.#outcomeOf(this.#lastSent);
  }

  append(table: Table): void {
    this.#sendTable(table, null);
  }

  samplesAfter(cycle: number, limit?: number): Samples {
    return toSamples(
      this.bus.isCycling ? this.bus.native.trace(this.index, cycle, limit) : new Float64Array(),
    );
  }

  #sendTable({ pieces, ...shape }: Table, engagement: object | null): void {
    const rows = Float64Array.from(pieces.flatMap(({ start, coefficients }) => [start, ...coefficients]));
    // An endless length becomes null in JSON, which is no length.
    this.#lastSent = this.bus.native.couple(
      this.index,
      JSON.stringify(shape),
      rows,
      JSON.stringify(engagement),
    );
  }

  async #outcomeOf(sent: number): Promise<SpliceOutcome> {
    this.#lastSent = sent;
    await this.synced();
    return spliceOutcomes[this.get('lastSplice')] as SpliceOutcome;
  }
}

function toRows(profile: Curve, origin: number): Float64Array {
  const tail = { ...profile.end, start: profile.duration, acceleration: 0, jerk: 0 };
  const rows = [...profile.pieces, tail].flatMap((piece) => [
    piece.start,
    origin + piece.position,
    piece.velocity,
    piece.acceleration / 2,
    piece.jerk / 6,
    0,
    0,
  ]);
  return Float64Array.from(rows);
}

/** The count nearest to `near` at which the drive's 32-bit counter reads `raw`. */
export function widen(raw: number, near: number): number {
  return raw + COUNTER_RANGE * Math.round((near - raw) / COUNTER_RANGE);
}
