import type { CamDerivatives } from '../../motion-profiles/cam/index.js';
import type { Limits } from '../../motion-profiles/index.js';
import type { AxisParts } from '../axis/commander.js';
import { exceeds } from '../axis/limits.js';
import type { Servo } from '../axis/servo.js';
import type { Follow } from '../bus/engine-protocol.js';
import { AxisdError } from '../errors.js';
import { fittingSpeed, type Load, leaderLimits } from './demand.js';

/** One follower's hold on its leader: it lowers the leader's limits to what the follower can follow. */
export class Link {
  readonly leader: AxisParts;
  readonly #follower: Servo;
  #load: Load;

  constructor(follower: Servo, leader: AxisParts, load: Load) {
    this.#follower = follower;
    this.leader = leader;
    this.#load = load;
  }

  get follow(): Follow {
    return this.#load.follow;
  }

  get load(): Load {
    return this.#load;
  }

  /** This link, its leader's, and so on. */
  *chain(): Generator<Link> {
    for (let link: Link | undefined = this; link; link = link.leader.follower.link) yield link;
  }

  fits(peaks: CamDerivatives): boolean {
    return (
      this.#load.leaderVelocity <= fittingSpeed({ ...this.#load, peaks }, this.#follower.limits) * (1 + 1e-9)
    );
  }

  /** Throws, naming the leader's speed at which `what` would fit. */
  requireFit(peaks: CamDerivatives, what: string): void {
    if (this.fits(peaks)) return;
    const speed = this.#inWords(fittingSpeed({ ...this.#load, peaks }, this.#follower.limits));
    throw new AxisdError(
      'out-of-range',
      `${what} would break the follower's limits with ${this.leader.name} at ${this.#inWords(this.#load.leaderVelocity)}. It fits up to a leader speed of ${speed}; give that or less as leaderVelocity`,
      'leaderVelocity',
    );
  }

  /** Throws, and changes nothing, if what the leader is doing now leaves no room for this load. */
  impose(change: Partial<Load> = {}): void {
    const { demands } = this.leader.servo;
    const [load, demand] = [this.#load, demands.get(this.#follower)];
    this.#load = { ...load, ...change };
    demands.set(this.#follower, this);
    try {
      for (const link of this.chain()) link.#requireRoom();
    } catch (error) {
      this.#load = load;
      if (demand) demands.set(this.#follower, demand);
      else demands.delete(this.#follower);
      throw error;
    }
    this.publish();
  }

  /** For a load that is no heavier than the present one. */
  ease(change: Partial<Load>): void {
    this.#load = { ...this.#load, ...change };
    this.publish();
  }

  lift(): void {
    const { demands } = this.leader.servo;
    if (demands.get(this.#follower) === this) demands.delete(this.#follower);
    this.publish();
  }

  /** What the follower can follow. */
  leaderLimits(): Limits {
    return leaderLimits(this.#load, this.#follower.limits, this.leader.servo.ownLimits);
  }

  /** The engine's stop ramp of each leader must be one that the followers can follow too. */
  publish(): void {
    if (!this.#follower.bus.isCycling) return;
    for (const { leader } of this.chain())
      leader.servo.channel.order({ kind: 'limits', limits: leader.servo.limits });
  }

  #requireRoom(): void {
    const { name, servo, follower } = this.leader;
    const { limits, ownLimits, channel, trajectory, reference } = servo;
    if (!(limits.velocity > 0 && limits.acceleration > 0 && limits.jerk > 0))
      throw new AxisdError(
        'out-of-range',
        `That would leave ${name} no room to move or to stop; ask for lower rates`,
      );
    // A leader that only follows is held back by its own leader, further up the chain.
    if (!exceeds(ownLimits, limits) || (follower.link && !channel.get('ownMotion'))) return;
    const isDriven = !servo.isIn('csp') && !servo.isIn('csv');
    if (
      isDriven
        ? Math.abs(channel.get('velocity')) <= limits.velocity
        : trajectory.staysWithin(limits, reference.travel)
    )
      return;
    const rates = `${this.#inWords(limits.velocity)} and ${this.#inWords(limits.acceleration)}²`;
    throw new AxisdError(
      'wrong-state',
      `The follower can follow ${name} up to ${rates}, and its present motion is faster or harder than that, or too near a soft limit to stop so gently`,
    );
  }

  /** Rounded down, so that the number can be sent back as it is. */
  #inWords(counts: number): string {
    const { countsPerUnit, unit } = this.leader.servo.config;
    const speed = (counts / countsPerUnit) * (1 + 1e-12);
    const step = 10 ** (Math.floor(Math.log10(speed || 1)) - 3);
    return `${Number((Math.floor(speed / step) * step).toPrecision(4))} ${unit}/s`;
  }
}
