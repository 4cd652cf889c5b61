import { BOTH_LIMIT_SWITCHES } from '../../src/axis/servo.js';
import type { Trace } from '../../src/axis/status.js';

export interface Bounds {
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly velocity: number;
  readonly acceleration: number;
  readonly jerk: number;
  /** The size of one count. */
  readonly count: number;
}

type Row = Record<Exclude<keyof Trace, 'cycleUs'>, number>;

const SLACK = 1 + 1e-6;
/** After lost frames the drive gets their travel as one step, and its motor hurries to catch up. */
const CATCH_UP_CYCLES = 30;
/** A motor that gains speed at this many times the axis's acceleration follows no plan. */
const SNATCH = 5;
const isEnabled = ({ statusword }: Row): boolean => (statusword & 0x6f) === 0x27;
const asksForTorque = ({ controlword }: Row): boolean => (controlword & 0xf) === 0xf;

/** Checks every cycle of one axis against the cycle before it. */
export class AxisWatch {
  /** While the axis is homed and nothing will shift its positions, so that the soft limits hold. */
  isGuarded = false;
  /** While it has been stopped and nobody asks for motion or torque. */
  isLeftAlone = false;
  checkedCycles = 0;
  movingCycles = 0;
  readonly #bounds: Bounds;
  #last: Row | undefined;
  #lastStaleCycle = 0;
  /** Where it got its torque. A load that dropped may be beyond a limit there. */
  #enabledAt = 0;

  constructor(bounds: Bounds) {
    this.#bounds = bounds;
  }

  get cycle(): number {
    return this.#last?.cycle ?? 0;
  }

  /** Returns what is wrong with the next samples. */
  check({ cycleUs, ...columns }: Trace): string[] {
    return columns.cycle.flatMap((_, place) => {
      const row = Object.fromEntries(
        Object.entries(columns).map(([name, values]) => [name, values[place]]),
      ) as Row;
      const last = this.#last;
      this.#last = row;
      if (!row.fresh) this.#lastStaleCycle = row.cycle;
      if (!isEnabled(row)) this.#enabledAt = row.commandPosition;
      this.checkedCycles += 1;
      if (row.commandVelocity !== 0) this.movingCycles += 1;
      const wrong = last && this.#violation(last, row, ((row.cycle - last.cycle) * cycleUs) / 1e6);
      return wrong ? `${wrong}: ${JSON.stringify([last, row])}` : [];
    });
  }

  #leaps(last: Row, row: Row, seconds: number): boolean {
    const { velocity, acceleration, jerk } = this.#bounds;
    const speed = Math.abs(row.velocity);
    // A stop in a turn runs on backwards, at this speed at most, and takes the motor off its limit switch with it.
    const isTakenAlong =
      (last.digitalInputs & BOTH_LIMIT_SWITCHES) !== 0 && speed <= acceleration ** 2 / (2 * jerk);
    const isSnatched = speed - Math.abs(last.velocity) > SNATCH * acceleration * seconds && !isTakenAlong;
    return isSnatched || speed > 1.3 * velocity;
  }

  #violation(last: Row, row: Row, seconds: number): string | undefined {
    const { min = -Infinity, max = Infinity, velocity, acceleration, count } = this.#bounds;
    if (Math.abs(row.commandVelocity) > velocity * SLACK) return 'too fast';
    if (Math.abs(row.commandAcceleration) > acceleration * SLACK) return 'too much acceleration';
    if (this.isLeftAlone && (row.commandVelocity !== 0 || (asksForTorque(row) && !asksForTorque(last)))) {
      return 'an unasked start';
    }
    if (!last.fresh || !row.fresh || !isEnabled(last) || !asksForTorque(row)) return undefined;
    const isCatchingUp = row.cycle - this.#lastStaleCycle <= CATCH_UP_CYCLES;
    if (!isCatchingUp && this.#leaps(last, row, seconds)) return 'a leap of the motor';
    // Outside CSP, and after a trip, the command is the motor's own position.
    if (Math.abs(row.commandPosition - last.position) <= count / 2) return undefined;
    const step = row.commandPosition - last.commandPosition;
    const allowed = velocity * seconds * SLACK + count;
    // Homing gives the command and the position new numbers together, and moves nothing by that.
    const isRenumbered = !this.isGuarded && Math.abs(step - (row.position - last.position)) <= allowed;
    if (Math.abs(step) > allowed && !isRenumbered) return 'a jump';
    if (this.isLeftAlone && this.isGuarded && step !== 0) return 'an unasked start';
    const isLeaving =
      step > 0
        ? row.commandPosition > Math.max(max, this.#enabledAt) + count
        : step < 0 && row.commandPosition < Math.min(min, this.#enabledAt) - count;
    return this.isGuarded && isLeaving ? 'past a soft limit' : undefined;
  }
}
