/** What the engine is told, in counts. Documented at the types of the same names in native/engine. */
import type { Limits } from '../../motion-profiles/index.js';

/** The engine's part of the addon's bus. */
export interface NativeMotion {
  /** Returns the snapshot's `applied` count at which the order has taken effect. */
  order(axis: number, order: string): number;
  splice(
    axis: number,
    epoch: number,
    cycle: number | undefined,
    holdUntil: number | undefined,
    pieces: Float64Array,
  ): number;
  overlay(axis: number, layer: string, epoch: number, pieces: Float64Array): number;
  couple(axis: number, shape: string, pieces: Float64Array, engagement: string): number;
  armCamSwitch(output: number, camSwitch: string): number;
  setOutput(output: number, raw: number): number;
  stop(axis: number): void;
  trace(axis: number, afterCycle: number, limit?: number): Float64Array;
}

/** One value in a device's process data: an entry of up to 32 bits, or one bit of any entry. */
export interface SignalAddress {
  /** For messages, such as "io.cabinet.inputs.door". */
  readonly name: string;
  /** The place of its device in the bus configuration. */
  readonly device: number;
  /** The entry's object, or its place among the device's inputs or outputs, counted from 0 without the gaps. */
  readonly entry: { readonly index: number; readonly subindex: number } | number;
  readonly bit?: number | undefined;
}

export interface SignalsConfig {
  readonly inputs: readonly SignalAddress[];
  /** `safe` is the raw value at the start, and after whatever takes control away from the user. */
  readonly outputs: readonly (SignalAddress & { readonly safe: number })[];
}

/** An input, by its place in `SignalsConfig.inputs`, that stands in for a bit of 60FDh. */
export interface SwitchConfig {
  readonly input: number;
  readonly invert: boolean;
}

/** Where an axis is on the bus. */
export interface AxisWiring {
  readonly device: number;
  /** Added to the index of each CiA 402 object: 800h for the second axis of a device. */
  readonly objectOffset: number;
  /** Negative and positive are the drive's directions. */
  readonly switches: Readonly<Partial<Record<'negativeLimit' | 'positiveLimit' | 'home', SwitchConfig>>>;
}

export type StandIn =
  | { readonly kind: 'virtual' }
  | { readonly kind: 'encoder'; readonly input: number }
  | { readonly kind: 'gantry'; readonly drives: readonly number[] };

/** It has either a device or a stand-in. */
export interface EngineAxisConfig extends Partial<AxisWiring> {
  readonly name: string;
  readonly standIn?: StandIn;
  readonly smoothingMs?: number;
  readonly limits: Limits;
  readonly window: number;
  readonly brakeMs: number;
  readonly backlash: number;
  readonly pitch: readonly (readonly [position: number, correction: number])[];
}

export interface EngineConfig {
  readonly maxMissedCycles: number;
  readonly heartbeatMs: number;
  readonly priority: number;
  readonly core: number | undefined;
  readonly stopAllOnLoss: boolean;
  readonly permit: { readonly axis: number; readonly mask: number } | SwitchConfig | undefined;
  readonly axes: readonly EngineAxisConfig[];
  readonly signals: SignalsConfig;
}

export type Source = 'position' | 'velocity' | 'drive';

export interface Guards {
  readonly min?: number;
  readonly max?: number;
  readonly limitSwitches: number;
  readonly followingError?: number;
}

export type Follow = 'command' | 'actual';
export type Bond = 'free' | 'path' | 'gantry';
export type Layer = 'superimposed' | 'phase';

export interface Table {
  /** Six coefficients each, of the leader's counts past `start`, lowest power first. */
  readonly pieces: readonly { readonly start: number; readonly coefficients: readonly number[] }[];
  /** Infinite for a gear. */
  readonly length: number;
  readonly rise: number;
  readonly periodic: boolean;
}

export interface Engagement {
  readonly leader: number;
  readonly follow: Follow;
  readonly bond: Bond;
  readonly reversed: boolean;
  readonly origin?: number | undefined;
  readonly from?: number | undefined;
}

export interface Squaring {
  readonly maps: readonly (readonly [factor: number, offset: number])[];
  readonly maxSkew: number;
  readonly listensTo: number;
}

export interface CamSwitch {
  readonly axis: number;
  readonly follow: Follow;
  /** Eight of them. */
  readonly ranges: readonly (readonly [low: number, high: number] | null)[];
  readonly modulo: number | undefined;
  readonly leadSeconds: readonly [on: number, off: number];
  readonly direction: number;
  readonly values: readonly [on: number, off: number];
}

/** Documented at `Order` in native/engine. */
export type Order =
  | { readonly kind: 'sync' | 'land' | 'trip' | 'clearTrip' | 'recount' | 'uncouple' }
  | { readonly kind: 'limits'; readonly limits: Limits }
  | { readonly kind: 'square'; readonly squaring: Squaring }
  | { readonly kind: 'controlword'; readonly value: number }
  | { readonly kind: 'output'; readonly entry: number; readonly value: number }
  | { readonly kind: 'source'; readonly source: Source }
  | { readonly kind: 'guards'; readonly guards: Guards }
  | {
      readonly kind: 'launch';
      readonly epoch: number;
      readonly direction: number;
      readonly setPoint?: number;
      readonly velocity: number;
      readonly ignoresHalt?: boolean;
    }
  | { readonly kind: 'torque'; readonly epoch: number; readonly target: number; readonly slope: number }
  | { readonly kind: 'renew'; readonly until: number }
  | { readonly kind: 'pitch'; readonly origin: number | undefined };
