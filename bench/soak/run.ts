import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { AxisdClient, ClientError, type Machine } from '../../src/client/index.js';
import { type Action, commands, Dice, disturbances, type Stage } from './actions.js';
import { AxisWatch } from './invariants.js';

const ACTIONS_PER_SECOND = 80;
const HISTORY = 10_000;
const PATIENCE_MS = 60_000;
/** A load that lost its torque at speed has dropped some 700 mm, and comes back at the speed of an unhomed axis. */
const READY_WITHIN_MS = 120_000;
const AT_REST = ['disabled', 'standstill', 'errorStop'];

/** Plays rounds on a running service: make it ready, storm it, stop it, and disturb it while it must stay still. */
export class Soak implements Stage {
  readonly api: AxisdClient;
  readonly url: string;
  readonly machine: Machine;
  readonly dice: Dice;
  readonly watches = new Map<string, AxisWatch>();
  readonly violations: string[] = [];
  /** How often each thing was done or seen. */
  readonly tally = new Map<string, number>();

  constructor(url: string, machine: Machine, seed: number) {
    this.api = new AxisdClient({ url });
    this.url = url;
    this.machine = machine;
    this.dice = new Dice(seed);
    for (const [name, { limits, countsPerUnit }] of Object.entries(machine.axes)) {
      this.watches.set(name, new AxisWatch({ ...limits, count: 1 / countsPerUnit }));
    }
  }

  async watch(): Promise<void> {
    const socket = await this.api.connect();
    await socket.subscribeSamples(
      { onLost: (count) => this.#count('samples not seen', count) },
      (axis, samples) => {
        for (const wrong of this.watches.get(axis)?.check(samples) ?? [])
          this.violations.push(`${axis}: ${wrong}`);
      },
    );
    await socket.subscribeEvents({}, ({ kind, message, data }) => {
      if (kind === 'fault') this.#count(`seen: fault ${data?.code}`);
      if (kind === 'command') this.#count(`seen: command ${data?.status}`);
      if ((data?.error as { code?: string } | undefined)?.code === 'internal') this.violations.push(message);
    });
  }

  /** The service keeps its latest commands, events and keys, and would grow by right until it had that many. */
  async fillHistory(): Promise<void> {
    const axis = this.api.axis(Object.keys(this.machine.axes)[0] ?? '');
    for (let count = 0; count < HISTORY; count++)
      await axis.command('override', { percent: 100 }, { idempotencyKey: randomUUID() });
  }

  async round(): Promise<void> {
    await this.#makeReady();
    await this.#set({ isGuarded: true });
    // A path needs its axes idle, which they hardly ever are once the storm has begun.
    for (const [, name, act] of commands(this)) if (name === 'path') await this.#attempt(name, act);
    await this.#storm([...commands(this), ...disturbances(this)], this.dice.between(4000, 12_000));
    await this.api.stopAll();
    await this.#until('the axes to stop', async () =>
      (await this.api.axes()).every(({ state }) => AT_REST.includes(state)),
    );
    await this.#set({ isLeftAlone: true });
    await this.#storm(disturbances(this), 1500);
    await this.#set({ isLeftAlone: false, isGuarded: false });
  }

  readonly unguard = (): Promise<void> => this.#set({ isGuarded: false });

  async #makeReady(): Promise<void> {
    for (const { position } of (await this.api.bus()).devices)
      await this.api.injectFault({ kind: 'replug', device: position });
    // The storm may have left a low one.
    for (const name of this.watches.keys()) await this.api.axis(name).command('override', { percent: 100 });
    const isReady = async (): Promise<boolean> => {
      const waiting = (await this.api.axes()).filter(({ state, homed }) => state !== 'standstill' || !homed);
      const steps = waiting.map(({ name, state, switches }) => {
        // A load that dropped onto its limit switch is driven off it first, as an operator would.
        if (state === 'standstill' && switches?.negativeLimit)
          return this.#attempt('ready: move', () =>
            this.api.axis(name).command('move', { distance: 5 }, { wait: true }),
          );
        const kind = state === 'errorStop' ? 'reset' : state === 'disabled' ? 'enable' : 'home';
        return this.#attempt(`ready: ${kind}`, () => this.api.axis(name).command(kind, {}, { wait: true }));
      });
      await Promise.all(steps);
      return waiting.length === 0;
    };
    await this.#until('the machine to become ready', isReady, READY_WITHIN_MS);
  }

  /** Actions overlap, as those of many clients do. All have been answered when this resolves. */
  async #storm(actions: readonly Action[], milliseconds: number): Promise<void> {
    const running: Promise<void>[] = [];
    for (const end = performance.now() + milliseconds; performance.now() < end; ) {
      const [, name, act] = this.dice.weighted(actions);
      running.push(this.#attempt(name, act));
      await sleep(this.dice.between(0, 2000 / ACTIONS_PER_SECOND));
    }
    await Promise.all(running);
  }

  /** A refusal is an answer. An error inside the service, or no answer, is a violation. */
  async #attempt(name: string, act: () => Promise<unknown>): Promise<void> {
    try {
      await act();
      this.#count(name);
    } catch (error) {
      const isRefusal =
        error instanceof ClientError && error.status !== undefined && error.code !== 'internal';
      if (isRefusal) this.#count(`refused: ${error.code}`);
      else this.violations.push(`${name}: ${error}`);
    }
  }

  /** Changes what is expected, once every cycle until now has been checked under the old expectation. */
  async #set(expectation: Partial<Pick<AxisWatch, 'isGuarded' | 'isLeftAlone'>>): Promise<void> {
    const now = (await this.api.axis(Object.keys(this.machine.axes)[0] ?? '').trace(0.01)).cycle.at(-1) ?? 0;
    await this.#until('samples', async () => [...this.watches.values()].every(({ cycle }) => cycle >= now));
    for (const watch of this.watches.values()) Object.assign(watch, expectation);
  }

  async #until(what: string, holds: () => Promise<boolean>, withinMs = PATIENCE_MS): Promise<void> {
    for (const end = performance.now() + withinMs; !(await holds()); await sleep(20)) {
      if (performance.now() > end)
        throw new Error(`Waited in vain for ${what}: ${JSON.stringify(await this.api.axes())}`);
    }
  }

  #count(what: string, count = 1): void {
    this.tally.set(what, (this.tally.get(what) ?? 0) + count);
  }
}
