import type { Limits, Profile, State } from '../../motion-profiles/index.js';
import type { Activity } from '../axis/activity.js';
import type { AxisParts } from '../axis/commander.js';
import { describeStop, describeTrip, faultAsError } from '../axis/faults.js';
import { Frame } from '../axis/frame.js';
import { Trajectory } from '../axis/trajectory.js';
import type { Channel, Curve } from '../bus/channel.js';
import type { Table } from '../bus/engine-protocol.js';
import { control } from '../cia402/words.js';
import type { AxisConfig } from '../config/axis-schema.js';
import { AxisdError } from '../errors.js';
import { bind, occupy } from './binding.js';

const PIECES_AHEAD = 4096;
/** The engine holds 256. */
const TABLES_AHEAD = 250;
/** Far below a count, and far above rounding. */
const JOINT_COUNTS = 0.05;
/** Holds a member still up to the distance 0, until the path's first pieces arrive. */
const WAITING_TABLE: Table = {
  pieces: [{ start: 0, coefficients: [0, 0, 0, 0, 0, 0] }],
  length: 1,
  rise: 0,
  periodic: false,
};

type Rates = Pick<Limits, 'acceleration' | 'jerk'>;

export interface PathRunOptions {
  /** Of the engine's own stop along the path. */
  readonly stopLimits: Rates;
  /** Called once, if anything but `stop` or `release` ends the run: with an error, or why it was aborted. */
  onStopped(cause: AxisdError | string): void;
}

export interface RunPiece {
  readonly start: number;
  readonly length: number;
  /** Six for each member, in its unit, of the powers 0 to 5 of the distance from `start`. */
  readonly coefficients: readonly (readonly number[])[];
}

interface Member {
  readonly parts: AxisParts;
  readonly activity: Activity;
  /** Its counts at the path's start, and where the pieces sent so far end, counted from there. */
  readonly base: number;
  end: number;
}

/** A group's members following one virtual axis, the distance along the path. Distances are in their unit. */
export class PathRun {
  readonly #members: readonly Member[];
  readonly #leader: Channel;
  readonly #scale: number;
  readonly #limits: Limits;
  readonly #trajectory: Trajectory;
  readonly #options: PathRunOptions;
  /** The number of pieces in each table that the engine still holds. */
  readonly #tables = [0];
  #tablesSent = 1;
  /** Summed as the engine sums it, so that the two cannot drift apart. */
  #sentLength = 0;
  #epoch: number | undefined;
  #isOver = false;
  #released: Promise<void> | undefined;

  constructor(
    group: string,
    members: readonly AxisParts[],
    leader: Channel,
    config: AxisConfig,
    options: PathRunOptions,
  ) {
    this.#leader = leader;
    this.#scale = config.countsPerUnit;
    this.#limits = new Frame(config).limitsInCounts(config.limits);
    this.#trajectory = new Trajectory(leader, () => this.#limits);
    this.#options = options;
    this.#members = members.map((parts) => {
      const activity = occupy(parts, 'path', group);
      activity.signal.addEventListener('abort', () => this.#end(this.#describeLoss(parts)));
      return { parts, activity, base: parts.servo.channel.get('command'), end: 0 };
    });
  }

  /** How many pieces `append` takes now. */
  get room(): number {
    const held = this.#tablesSent - (this.#members[0]?.parts.servo.channel.get('tablesPassed') ?? 0);
    this.#tables.splice(0, this.#tables.length - held);
    return held >= TABLES_AHEAD
      ? 0
      : Math.max(
          0,
          this.#tables.reduce((room, pieces) => room - pieces, PIECES_AHEAD),
        );
  }

  /** As commanded in the last cycle seen. */
  get distance(): number {
    return this.#leader.get('planned') / this.#scale;
  }

  /** Along the path. */
  get velocity(): number {
    return this.#leader.get('commandVelocity') / this.#scale;
  }

  get isMoving(): boolean {
    return !this.#leader.isSynced || this.#leader.moving;
  }

  /** @internal */
  async start(): Promise<void> {
    const leader = this.#leader;
    leader.order({ kind: 'clearTrip' });
    leader.order({ kind: 'recount' });
    leader.order({ kind: 'controlword', value: control.enableOperation });
    this.setStopLimits(this.#options.stopLimits);
    await leader.synced();
    if (leader.trip) throw faultAsError(describeTrip(leader.trip));
    if (this.#isOver)
      throw new AxisdError('partner-stopped', 'A member was stopped as the path was about to start');
    this.#epoch = leader.get('epoch');
    const engagement = { leader: leader.index, bond: 'path', origin: -WAITING_TABLE.length } as const;
    await Promise.all(this.#members.map(({ parts }) => bind(parts, engagement, WAITING_TABLE)));
  }

  /** The pieces go on from the last ones. Each call is one table, so few large calls are better than many small. */
  append(pieces: readonly RunPiece[]): void {
    const last = pieces.at(-1);
    if (!last || this.#isOver) return;
    const length = (last.start + last.length) * this.#scale - this.#sentLength;
    const tables = this.#members.map((member, place) => this.#toTable(member, place, pieces, length));
    for (const [place, { parts }] of this.#members.entries())
      parts.servo.channel.append(tables[place] as Table);
    this.#sentLength += length;
    this.#tablesSent++;
    this.#tables.push(pieces.length);
  }

  /** As `Trajectory.play`, in absolute distances. Resolves to whether a plan was played. */
  async play(makePlan: (from: State) => Profile | undefined, signal?: AbortSignal): Promise<boolean> {
    const scale = this.#scale;
    const plan = await this.#trajectory.play(({ from, origin }) => {
      const start = {
        position: origin / scale,
        velocity: from.velocity / scale,
        acceleration: from.acceleration / scale,
      };
      const profile = this.#isOver ? undefined : makePlan(start);
      return profile && inCounts(profile, start.position, scale);
    }, signal);
    return plan !== undefined;
  }

  setStopLimits({ acceleration, jerk }: Rates): void {
    const limits = { ...this.#limits, acceleration: acceleration * this.#scale, jerk: jerk * this.#scale };
    this.#leader.order({ kind: 'limits', limits });
  }

  /** Waits until every member is at rest inside its window. */
  async settle(signal: AbortSignal): Promise<void> {
    await Promise.all(this.#members.map(({ parts }) => parts.servo.settle(signal)));
  }

  /** Starts the engine's stop along the path. No plan is taken afterwards. */
  stop(): void {
    this.#isOver = true;
    if (this.#leader.bus.isCycling) this.#leader.stop();
  }

  /** Stops, and resolves once the members are at rest and take commands of their own again. Never rejects. */
  release(): Promise<void> {
    this.#released ??= this.#release().catch(() => {});
    return this.#released;
  }

  /** @internal */
  watch(): void {
    const leader = this.#leader;
    if (this.#isOver || this.#epoch === undefined || leader.get('epoch') === this.#epoch) return;
    const { trip, stopReason } = leader;
    const culprit = this.#members.find(({ parts }) => parts.servo.channel.index === leader.get('culprit'));
    const error = trip ? faultAsError(describeTrip(trip)) : describeStop(stopReason, leader);
    const isMembers = stopReason === 'limitSwitch' && culprit;
    this.#end(
      error
        ? new AxisdError(error.code, `${isMembers ? `Axis ${culprit.parts.name}: ` : ''}${error.message}`)
        : 'A member was stopped',
    );
  }

  async #release(): Promise<void> {
    const { bus } = this.#leader;
    this.stop();
    await bus.until(() => !this.isMoving);
    const held = this.#members.filter(({ activity }) => !activity.signal.aborted);
    for (const { parts } of held) parts.servo.channel.order({ kind: 'uncouple' });
    await bus.until(() =>
      held.every(({ parts: { servo } }) => servo.channel.isSynced && servo.channel.bond !== 'path'),
    );
    await Promise.allSettled(held.map(({ parts, activity }) => parts.servo.rejoinMotor(activity.signal)));
    for (const { activity } of held) activity.complete();
  }

  #end(cause: AxisdError | string): void {
    if (this.#isOver) return;
    void this.release();
    this.#options.onStopped(cause);
  }

  #describeLoss({ name, supervisor }: AxisParts): AxisdError | string {
    if (!supervisor.fault) return `Axis ${name} was stopped`;
    const { code, message } = faultAsError(supervisor.fault);
    return new AxisdError(code, `Axis ${name}: ${message}`);
  }

  #toTable(member: Member, place: number, pieces: readonly RunPiece[], length: number): Table {
    const { frame } = member.parts.servo;
    const converted = pieces.map((piece, index) => ({
      start: index === 0 ? 0 : piece.start * this.#scale - this.#sentLength,
      coefficients: (piece.coefficients[place] ?? []).map((value, power) =>
        power === 0 ? frame.toCounts(value) - member.base : (value * frame.scale) / this.#scale ** power,
      ),
    }));
    const [first, last] = [converted[0], converted.at(-1)] as [Table['pieces'][0], Table['pieces'][0]];
    const gap = Math.hypot(
      (first.coefficients[0] as number) - member.end,
      (pieces[0] as RunPiece).start * this.#scale - this.#sentLength,
    );
    if (!(gap <= JOINT_COUNTS))
      throw new AxisdError('wrong-state', `The path does not start where axis ${member.parts.name} is`);
    member.end = last.coefficients.reduceRight((sum, value) => sum * (length - last.start) + value, 0);
    return { pieces: converted, length, rise: 0, periodic: false };
  }
}

function inCounts(profile: Profile, origin: number, scale: number): Curve {
  const convert = ({ position, velocity, acceleration }: State): State => ({
    position: (position - origin) * scale,
    velocity: velocity * scale,
    acceleration: acceleration * scale,
  });
  return {
    duration: profile.duration,
    pieces: profile.pieces.map((piece) => ({ ...piece, ...convert(piece), jerk: piece.jerk * scale })),
    end: convert(profile.end),
    at: (time) => convert(profile.at(time)),
  };
}
