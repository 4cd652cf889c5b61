import {
  concatenate,
  type Extent,
  type Limits,
  type Profile,
  planVelocity,
  type State,
} from '../../motion-profiles/index.js';
import type { Channel, Curve, Plan } from '../bus/channel.js';
import { AxisdError } from '../errors.js';
import { exceeds } from './limits.js';
import { stoppingExtent } from './stopping-extent.js';

const ATTEMPTS = 9;
/** Far below a count, and far above the rounding of a plan. */
const POSITION_SLACK = 0.01;

/** The state from which a new plan must start. Its position is 0, and stands for `origin` counts. */
export interface SplicePoint {
  readonly from: State;
  readonly origin: number;
  readonly cycle: number;
}

/** Mirrors the curve that the engine plays, and splices new plans into it. */
export class Trajectory {
  readonly #channel: Channel;
  readonly #limits: () => Limits;
  #plan: Plan | undefined;
  /** Sent, and not yet known to be accepted. */
  #offered: Plan | undefined;

  constructor(channel: Channel, limits: () => Limits) {
    this.#channel = channel;
    this.#limits = limits;
  }

  /**
   * Asks `makePlan` for a profile from a cycle just ahead, and again from a later one if it arrives late.
   * Resolves to undefined if `makePlan` has nothing to play.
   */
  async play(
    makePlan: (point: SplicePoint) => Curve | undefined,
    signal: AbortSignal | undefined,
    holdUntil?: () => number,
  ): Promise<Plan | undefined> {
    const channel = this.#channel;
    const { bus } = channel;
    if (channel.bond === 'free') channel.order({ kind: 'uncouple' });
    // The engine's own ramps are not mirrored here, so they are waited out.
    const isKnown = (): boolean =>
      channel.isSynced && (!channel.moving || this.#mirror !== undefined || channel.isCoasting);
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      do {
        if (!isKnown()) await bus.until(isKnown, { signal });
        bus.poll();
        signal?.throwIfAborted();
      } while (!isKnown());

      const point = this.#pointAt(bus.cycle + bus.cyclesIn(2 ** attempt));
      const profile = makePlan(point);
      if (!profile) return undefined;
      const offered = { profile, cycle: point.cycle, origin: point.origin, epoch: channel.get('epoch') };
      const isFromRest = !channel.moving;
      this.#offered = offered;
      const outcome = await channel.splice(
        isFromRest ? { ...offered, cycle: undefined } : offered,
        holdUntil?.(),
      );
      this.#offered = undefined;
      const plan = { ...offered, cycle: channel.get('splicedAt') };
      if (outcome === 'invalid')
        throw new AxisdError('internal', 'The engine refused a plan that would have made the command jump');
      if (outcome === 'accepted') this.#plan = plan;
      signal?.throwIfAborted();
      if (outcome === 'accepted') return plan;
    }
    throw new AxisdError('event-loop-silent', `No plan reached the cycle in time, in ${ATTEMPTS} attempts`);
  }

  /** The engine is about to play something that is not planned here. */
  forget(): void {
    this.#plan = undefined;
  }

  /** Whether what is left to play keeps to these limits, and could be stopped by them inside the travel. */
  staysWithin(limits: Limits, travel: Extent): boolean {
    const channel = this.#channel;
    const { bus } = channel;
    if (this.#offered && exceeds(peaksOf(this.#offered.profile), limits)) return false;
    if (!channel.moving) return true;
    const plan = this.#mirror;
    if (!plan && !channel.isCoasting) return false;
    const { from, origin } = this.#pointAt(bus.cycle);
    const age = plan ? ((bus.cycle - plan.cycle) * bus.cycleUs) / 1e6 : 0;
    const peaks = plan ? peaksOf(plan.profile, age) : { ...limits, velocity: Math.abs(from.velocity) };
    if (exceeds(peaks, limits)) return false;
    const room = { min: Math.min(travel.min, origin), max: Math.max(travel.max, origin) };
    // The engine watches over the rest of a motion that has no end.
    return plan?.profile.end.velocity === 0
      ? fits(stoppingExtent(plan.profile, limits, age), plan.origin, room)
      : fits(planVelocity({ from, to: { velocity: 0 }, limits }).extent(), origin, room);
  }

  /** The cycle in which a plan is this many seconds old. */
  cycleAt(plan: Plan, seconds: number): number {
    return plan.cycle + this.#channel.bus.cyclesIn(seconds * 1000);
  }

  toRest(from: State): Profile {
    return planVelocity({ from, to: { velocity: 0 }, limits: this.#limits() });
  }

  /**
   * A plan with gentler rates than the motion that it takes over may overshoot the axis's velocity or travel,
   * or turn round too near the travel's end to be stopped in the turn.
   * Braking at the axis's own limits never does, so in that case it comes first.
   */
  guarded(
    { from, origin }: SplicePoint,
    travel: Extent,
    plan: (from: State) => Profile,
  ): { profile: Profile; delay: number } {
    const direct = plan(from);
    const stop = this.toRest(from);
    const least = stop.extent();
    const room = {
      min: Math.min(travel.min, origin + least.min),
      max: Math.max(travel.max, origin + least.max),
    };
    const staysInside =
      direct.end.velocity !== 0 || fits(stoppingExtent(direct, this.#limits()), origin, room);
    if (staysInside && peaksOf(direct).velocity <= this.#limits().velocity * (1 + 1e-9))
      return { profile: direct, delay: 0 };
    return { profile: concatenate([stop, plan(stop.end)]), delay: stop.duration };
  }

  /** The plan that the engine is playing, if it is one of ours. */
  get #mirror(): Plan | undefined {
    return this.#plan?.epoch === this.#channel.get('epoch') ? this.#plan : undefined;
  }

  #pointAt(cycle: number): SplicePoint {
    const channel = this.#channel;
    const plan = this.#mirror;
    if (!plan || !channel.moving) {
      const velocity = channel.moving ? channel.get('steadyVelocity') : 0;
      const ahead = (velocity * (cycle - channel.bus.cycle) * channel.bus.cycleUs) / 1e6;
      return {
        from: { position: 0, velocity, acceleration: 0 },
        origin: channel.get('planned') + ahead,
        cycle,
      };
    }
    // A plan that was late is made for a later cycle, which the next one must not come before.
    const start = Math.max(cycle, plan.cycle);
    const state = plan.profile.at((start - plan.cycle) * (this.#channel.bus.cycleUs / 1e6));
    return { from: { ...state, position: 0 }, origin: plan.origin + state.position, cycle: start };
  }
}

function fits(reach: Extent, origin: number, room: Extent): boolean {
  return origin + reach.min >= room.min - POSITION_SLACK && origin + reach.max <= room.max + POSITION_SLACK;
}

/** The largest rates from a time on. */
function peaksOf(curve: Curve, since = 0): Limits {
  const { pieces, end } = curve;
  const peaks = { velocity: Math.abs(end.velocity), acceleration: 0, jerk: 0 };
  for (const { start, duration, jerk, ...atStart } of pieces) {
    const left = Math.min(duration, start + duration - since);
    if (left <= 0) continue;
    const { velocity, acceleration } = start < since ? curve.at(since) : atStart;
    const turn = -acceleration / jerk;
    const atTurn = turn > 0 && turn < left ? velocity + (acceleration * turn) / 2 : 0;
    peaks.velocity = Math.max(peaks.velocity, Math.abs(velocity), Math.abs(atTurn));
    peaks.acceleration = Math.max(peaks.acceleration, Math.abs(acceleration));
    peaks.jerk = Math.max(peaks.jerk, Math.abs(jerk));
  }
  return peaks;
}
