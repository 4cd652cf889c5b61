import { type Limits, planMove, type Switches } from '../../motion-profiles/index.js';
import type { Bus } from '../bus/bus.js';
import type { Channel } from '../bus/channel.js';
import type { Source } from '../bus/engine-protocol.js';
import type { ObjectAddress } from '../bus/protocol.js';
import type { Drive } from '../cia402/drive.js';
import { nameObject, objects } from '../cia402/objects.js';
import { control, inputBit, type Mode } from '../cia402/words.js';
import type { AxisConfig } from '../config/axis-schema.js';
import { followingErrorLimit, inPositionWindow, stopSeconds } from '../config/derived.js';
import type { Link } from '../coupling/link.js';
import type { AxisKind } from '../coupling/status.js';
import { AxisdError } from '../errors.js';
import type { Frame } from './frame.js';
import { lowerLimits, mapLimits } from './limits.js';
import type { Reference } from './reference.js';
import { Trajectory } from './trajectory.js';

const STILL_MS = 20;
const STOP_PATIENCE_MS = 2000;
export const BOTH_LIMIT_SWITCHES = inputBit.negativeLimit | inputBit.positiveLimit;

function sourceOf(mode: Mode | undefined): Source {
  if (mode === 'csp' || mode === undefined) return 'position';
  return mode === 'csv' ? 'velocity' : 'drive';
}

/** The steps that every kind of motion is made of, on a drive that is enabled. All in counts. */
export class Servo {
  readonly config: AxisConfig;
  readonly drive: Drive;
  readonly channel: Channel;
  readonly bus: Bus;
  readonly frame: Frame;
  readonly reference: Reference;
  readonly trajectory: Trajectory;
  readonly kind: AxisKind;
  /** The machine file's. */
  readonly ownLimits: Limits;
  /** By follower, what each can follow. */
  readonly demands = new Map<Servo, Link>();
  readonly window: number;
  /** The feed override, from 0 to 1. */
  override = 1;

  /** The epoch in which the present mode was entered. */
  #modeEpoch = 0;
  readonly #borrowed = new Map<string, { object: ObjectAddress; value: number }>();

  constructor(config: AxisConfig, drive: Drive, frame: Frame, reference: Reference, kind: AxisKind) {
    this.kind = kind;
    this.config = config;
    this.drive = drive;
    this.channel = drive.channel;
    this.bus = drive.channel.bus;
    this.frame = frame;
    this.reference = reference;
    this.ownLimits = frame.limitsInCounts(config.limits);
    this.window = inPositionWindow(config) * config.countsPerUnit;
    this.trajectory = new Trajectory(this.channel, () => this.limits);
  }

  get hasDrive(): boolean {
    return this.kind === 'drive';
  }

  /** As they hold now. */
  get limits(): Limits {
    return this.limitsWithout(undefined);
  }

  get limitsInUnits(): Limits {
    const { limits, ownLimits, config } = this;
    return mapLimits((rate) =>
      limits[rate] < ownLimits[rate] * (1 - 1e-12)
        ? limits[rate] / config.countsPerUnit
        : config.limits[rate],
    );
  }

  /** Some axis follows its command, which it has in csp and csv only. */
  get leadsByCommand(): boolean {
    return [...this.demands.values()].some(({ follow }) => follow === 'command');
  }

  limitsWithout(follower: Servo | undefined): Limits {
    let limits = this.ownLimits;
    for (const [each, link] of this.demands)
      if (each !== follower) limits = lowerLimits(limits, link.leaderLimits());
    return limits;
  }

  /** In the drive's direction. */
  get switches(): Switches {
    const inputs = this.channel.get('digitalInputs');
    const has = (bit: number): boolean => (inputs & bit) !== 0;
    return {
      negativeLimit: has(inputBit.negativeLimit),
      positiveLimit: has(inputBit.positiveLimit),
      home: has(inputBit.home),
    };
  }

  get isStill(): boolean {
    return this.channel.get('stillCycles') >= this.bus.cyclesIn(STILL_MS);
  }

  get isSettled(): boolean {
    return this.channel.get('settledCycles') > this.bus.cyclesIn(this.config.inPosition.settleMs);
  }

  /** Whether the drive is in `mode` and has not been halted in it. */
  isIn(mode: Mode): boolean {
    return (
      this.drive.confirmedMode === mode &&
      (sourceOf(mode) !== 'drive' || this.#modeEpoch === this.channel.get('epoch'))
    );
  }

  armGuards(limitSwitches = BOTH_LIMIT_SWITCHES): void {
    // An endless limit becomes null in JSON, which is no limit.
    const { min, max } = this.reference.travel;
    const followingError = followingErrorLimit(this.config, this.bus.cycleUs) * this.config.countsPerUnit;
    this.channel.order({ kind: 'guards', guards: { min, max, limitSwitches, followingError } });
  }

  /**
   * Modes change at rest and by way of CSP, with the target position held where the axis stands, which is
   * harmless whichever mode the drive is in meanwhile. `prepare` runs at rest, just before the request.
   */
  async enter(mode: Mode, signal: AbortSignal, prepare?: () => Promise<void>): Promise<void> {
    const { channel, drive } = this;
    await channel.synced(signal);
    if (this.isIn(mode)) {
      if (mode !== 'csp') return;
      // No plan can take over the engine's ramp, and it may yet run into a limit switch.
      if (channel.get('ramping')) await this.bus.until(() => !channel.get('ramping'), { signal });
      await this.rejoinMotor(signal);
      return this.giveBack(signal);
    }
    if (mode === 'csp') await this.comeToRest(signal);
    else await this.hold(signal);
    drive.forgetMode();
    channel.order({ kind: 'source', source: 'position' });
    if (mode === 'csp') await drive.control(control.enableOperation, signal);
    await prepare?.();
    await drive.switchMode(mode, signal);
    this.#modeEpoch = channel.get('epoch');
    channel.order(mode === 'csp' ? { kind: 'land' } : { kind: 'source', source: sourceOf(mode) });
    await channel.synced(signal);
    if (mode === 'csp') await this.giveBack(signal);
  }

  /** Ends at rest in CSP, whatever was going on. */
  async hold(signal: AbortSignal): Promise<void> {
    if (this.drive.confirmedMode === 'csp') await this.comeToRest(signal);
    await this.enter('csp', signal);
  }

  async comeToRest(signal: AbortSignal | undefined): Promise<void> {
    const { channel, bus } = this;
    const followsCurve = sourceOf(this.drive.confirmedMode) === 'position';
    await channel.synced(signal);
    if (channel.moving || channel.bond === 'free' || !followsCurve) channel.stop();
    // A ramp always ends, but that of a leader or a path may take longer than the axis's own.
    await bus.until(() => channel.isSynced && !channel.moving, { signal });
    const timeoutMs = 1000 * stopSeconds(this.config) + STOP_PATIENCE_MS;
    const isAtRest = (): boolean =>
      channel.isSynced && !channel.moving && (this.isStill || (followsCurve && this.isSettled));
    if (!(await bus.until(isAtRest, { signal, timeoutMs }))) {
      throw new AxisdError(
        'following-error',
        `The axis was told to stop but still moves after ${Math.round(timeoutMs)} ms. If that is encoder noise, widen inPosition.window`,
      );
    }
  }

  /** Waits for the curve's end, and then for the actual position to stay in the window. */
  async settle(signal: AbortSignal): Promise<void> {
    const { channel, bus } = this;
    const { timeoutMs, settleMs } = this.config.inPosition;
    await bus.until(() => !channel.moving, { signal });
    if (!(await bus.until(() => this.isSettled, { signal, timeoutMs: timeoutMs + settleMs })))
      throw this.notSettled();
  }

  notSettled(): AxisdError {
    const { channel, frame, config } = this;
    const off = Math.abs(frame.toUnits(channel.get('position') - channel.get('command')));
    return new AxisdError(
      'following-error',
      `The axis did not settle within ${config.inPosition.timeoutMs} ms: it is ${off} ${config.unit} from its target, and inPosition.window is ${inPositionWindow(config)}`,
    );
  }

  /** A plain move in CSP. Resolves at the curve's end. */
  async goTo(target: number, velocity: number, signal: AbortSignal | undefined): Promise<void> {
    const limits = { ...this.limits, velocity };
    await this.trajectory.play(
      ({ from, origin }) => planMove({ from, to: { position: target - origin }, limits }),
      signal,
    );
    await this.bus.until(() => !this.channel.moving || this.channel.trip !== undefined, { signal });
  }

  /** Brings the command back to a motor that a limit switch or a hard stop has kept from following it. */
  async relax(signal: AbortSignal | undefined): Promise<void> {
    const position = this.channel.get('position');
    if (Math.abs(position - this.channel.get('command')) > this.window)
      await this.goTo(position, this.limits.velocity, signal);
  }

  /**
   * A drive stops on its limit switch harder than any ramp of ours, which leaves the command beyond the motor.
   * Motion from there would pass the motor at speed and snatch it along.
   */
  async rejoinMotor(signal: AbortSignal): Promise<void> {
    const { channel, switches, window } = this;
    const lag = channel.get('command') - channel.get('position');
    if (!(lag > window ? switches.positiveLimit : lag < -window && switches.negativeLimit)) return;
    await this.comeToRest(signal);
    await this.relax(signal);
  }

  /** Changes a limit of the drive until the next return to CSP. */
  async borrow(object: ObjectAddress, value: number): Promise<void> {
    const key = nameObject(object);
    if (!this.#borrowed.has(key))
      this.#borrowed.set(key, { object, value: await this.drive.sdo.readNumber(object) });
    await this.drive.set(object, value);
  }

  async giveBack(signal: AbortSignal): Promise<void> {
    // The motor may be leaning on something with its torque limited, and must not be given its full strength there.
    const leans =
      this.#borrowed.has(nameObject(objects.positiveTorqueLimit)) && this.drive.state === 'operationEnabled';
    if (leans) {
      await this.comeToRest(signal);
      await this.relax(signal);
    }
    for (const [key, { object, value }] of this.#borrowed) {
      await this.drive.set(object, value);
      this.#borrowed.delete(key);
      signal.throwIfAborted();
    }
  }

  /** Announces motion that the drive is about to make, which puts it under the engine's reflexes. */
  launch(flight: { direction: number; setPoint?: number; velocity?: number; ignoresHalt?: boolean }): void {
    this.channel.order({ kind: 'launch', epoch: this.#modeEpoch, velocity: 0, ...flight });
  }
}
