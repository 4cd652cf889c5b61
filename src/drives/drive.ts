import type { Fault } from '../axis/status.js';
import { Command } from '../commands/command.js';
import { parseRequest } from '../commands/parse-request.js';
import { AxisdError, toAxisdError } from '../errors.js';
import type { NewEvent, RecordEvent } from '../events/event.js';
import type { ParameterSource } from '../parameters/source.js';
import type { Clock } from '../serial/clock.js';
import type { Send } from '../serial/exchange.js';
import type { Port } from '../serial/port.js';
import { DriveParameters } from './drive-parameters.js';
import { DriveLink } from './link.js';
import type { Action, DriveModel, Driver } from './model.js';
import { RawRegisters } from './raw-registers.js';
import type { DriveCommandKind, DriveRequest, DriveStatus } from './schemas.js';
import type { CommonConfig } from './settings.js';
import { Stopper } from './stopper.js';
import { Turns } from './turns.js';

const JOG_HOLD_MS = 250;
const PERMIT_FAULT: Fault = {
  code: 'permit-open',
  message: 'The safety circuit opened; close it, then reset',
};

export interface DriveOptions {
  readonly name: string;
  readonly config: CommonConfig;
  readonly model: DriveModel;
  readonly driver: Driver;
  readonly port: Port;
  readonly clock: Clock;
  readonly record: RecordEvent;
  /** Makes a command findable by its id. */
  track(command: Command): void;
  /** Throws while nothing may be set in motion. */
  checkPermit(): void;
}

/** One serial drive of any model: its status, and its commands in their order. */
export class Drive {
  readonly name: string;
  readonly parameters: ParameterSource;
  readonly registers: RawRegisters;
  readonly #options: DriveOptions;
  readonly #link: DriveLink;
  readonly #stopper: Stopper;
  readonly #turns = new Turns();
  /** The unfinished commands that a stop aborts. */
  readonly #movers = new Set<Command>();
  #tripped = false;

  constructor(options: DriveOptions) {
    const { name, model, driver } = options;
    this.name = name;
    this.#options = options;
    this.#link = new DriveLink({
      ...options,
      record: (event: Omit<NewEvent, 'source'>): void =>
        options.record({ ...event, source: `drives/${name}` }),
      beforePoll: (): Promise<void> => this.#stopper.resend(),
      onLost: (): void => this.#onLost(),
    });
    this.#stopper = new Stopper(name, driver, this.#link);
    const unchecked = <T>(work: (send: Send) => Promise<T>): Promise<T> => this.#writeUnchecked(work);
    this.parameters = new DriveParameters({
      name,
      model: model.id,
      access: driver.parameters,
      link: this.#link,
      unchecked,
    });
    this.registers = new RawRegisters({ name, access: driver.registers, link: this.#link, unchecked });
  }

  /** Resolves once the drive has answered for the first time, or has failed to. */
  get tried(): Promise<void> {
    return this.#link.tried;
  }

  /** The commands that this drive, as configured, accepts. */
  get kinds(): string[] {
    const { model, driver } = this.#options;
    return Object.keys(model.requests).filter((kind) =>
      kind === 'stop' ? driver.stop : driver.commands[kind],
    );
  }

  status(): DriveStatus {
    const { model, port, protocol, address, watchdogMs = null } = this.#options.config;
    const { online, problem = null, state, monitors, station } = this.#link;
    const { frequency = null, speed = null, current = null } = monitors ?? {};
    return {
      ...{ name: this.name, model, port, protocol, address, online, problem, ...state },
      fault: this.#fault,
      ...{ frequency, speed, current, monitors, watchdogMs },
      stopPending: this.#stopper.pending,
      commands: this.kinds,
      traffic: { ...station.counts },
    } as DriveStatus;
  }

  /** Throws if the request cannot be accepted; what goes wrong after that is in the command's status. */
  command<Kind extends DriveCommandKind>(kind: Kind, body?: DriveRequest<Kind>): Command {
    const { model, driver, track } = this.#options;
    const schema = this.kinds.includes(kind) ? model.requests[kind] : undefined;
    if (!schema) {
      const offer = this.kinds.join(', ') || 'no commands';
      throw new AxisdError('not-supported', `${this.name} (${model.id}) cannot ${kind}; it takes ${offer}`);
    }
    const request = parseRequest(schema, body ?? {}, 'body');
    const command = new Command(kind, `drives/${this.name}`);
    const action = driver.commands[kind]?.(request);
    if (!action || action.afterStop) command.start();
    if (!action) this.#settle(command, this.#stop((request as { mode: string }).mode));
    else if (action.afterStop)
      this.#settle(
        command,
        this.#stop('ramp').then(() => this.#enqueue(command, action)),
      );
    else if (kind === 'jog') this.#jog(command, action);
    else this.#settle(command, this.#enqueue(command, kind === 'reset' ? this.#guardReset(action) : action));
    track(command);
    return command;
  }

  /** Ramps to rest and, on a servo, then removes the torque. Undefined if the drive takes no commands. */
  switchOff(): Command | undefined {
    const kind = (['disable', 'stop'] as const).find((each) => this.kinds.includes(each));
    return kind && this.command(kind);
  }

  /** Switches off, and refuses to move until it is reset. */
  trip(): void {
    this.#tripped = this.switchOff() !== undefined;
  }

  /** Ends the polling. An armed watchdog would then cut a ramp short, so a drive that has its stop is disarmed. */
  async close(): Promise<void> {
    const { config, driver } = this.#options;
    this.#link.close();
    if (!config.watchdogMs || !this.#link.online || this.#stopper.pending) return;
    await driver.setWatchdog?.(this.#link.sender('command'), 0);
  }

  get #fault(): Fault | null {
    return this.#link.state.fault ?? (this.#tripped ? PERMIT_FAULT : null);
  }

  #settle(command: Command, work: Promise<unknown>): void {
    work.then(
      () => command.complete(),
      (error: unknown) => command.fail(toAxisdError(error)),
    );
  }

  #check({ moves }: Action): void {
    if (moves) this.#options.checkPermit();
    this.#link.checkOnline();
    if (moves && this.#fault) {
      throw new AxisdError(
        'wrong-state',
        `${this.name} has a fault and needs a reset: ${this.#fault.message}`,
      );
    }
  }

  #enqueue(command: Command, action: Action): Promise<void> {
    this.#check(action);
    if (action.moves && [...this.#movers].some((other) => other.hold)) {
      throw new AxisdError('wrong-state', `${this.name} is being jogged; renew or release that command`);
    }
    const send = this.#link.sender('command', {
      signal: action.moves ? this.#stopper.allowMotion() : undefined,
    });
    const done = this.#turns.take(async () => {
      await this.#link.tried;
      if (action.moves) await this.#stopper.settled();
      this.#check(action);
      command.start();
      if (action.moves) await this.#readyToMove(send);
      await this.#write(() => action.perform(send));
    });
    if (action.moves) {
      this.#movers.add(command);
      void command.finished.then(() => this.#movers.delete(command));
    }
    return done;
  }

  /** Asks the drive itself, so no start ever rests on an old reading or on a drive whose replies are lost. */
  async #readyToMove(send: Send): Promise<void> {
    const { config, driver } = this.#options;
    const { fault } = await driver.readState(send);
    if (fault)
      throw new AxisdError('drive-fault', `${this.name} has a fault and needs a reset: ${fault.message}`);
    await driver.checkControl?.(send);
    if (config.watchdogMs) await driver.setWatchdog?.(send, config.watchdogMs);
  }

  async #write<T>(work: () => Promise<T>): Promise<T> {
    try {
      const result = await work();
      await this.#link.refresh();
      return result;
    } catch (error) {
      const { code, message } = toAxisdError(error);
      if (code !== 'device-timeout' && code !== 'device-away') throw error;
      this.#link.doubt();
      throw new AxisdError(code, `${message}. Whether it obeyed is not known`);
    }
  }

  /** For writes whose effect axisd cannot know, and which are therefore treated as a start. */
  #writeUnchecked<T>(work: (send: Send) => Promise<T>): Promise<T> {
    this.#options.checkPermit();
    return this.#write(() => work(this.#link.sender('command', { signal: this.#stopper.allowMotion() })));
  }

  #guardReset(reset: Action): Action {
    if (this.#tripped) this.#options.checkPermit();
    return {
      perform: async (send: Send): Promise<void> => {
        // Some drives reboot on a reset, which would let a healthy running motor coast.
        const { running, fault } = await this.#options.driver.readState(send);
        if (fault || !running) await reset.perform(send);
        this.#tripped = false;
      },
    };
  }

  async #stop(mode: string, spared?: Command): Promise<void> {
    for (const mover of this.#movers) if (mover !== spared) mover.abort('The drive was stopped');
    await this.#stopper.stop(mode);
  }

  #jog(command: Command, action: Action): void {
    const { clock } = this.#options;
    const started = this.#enqueue(command, action);
    let cancelExpiry = (): void => {};
    const release = (): void => {
      cancelExpiry();
      command.hold = undefined;
      this.#settle(command, this.#stop('ramp', command));
    };
    const renew = (): void => {
      cancelExpiry();
      cancelExpiry = clock.at(clock.now() + JOG_HOLD_MS, release);
    };
    command.hold = { renew, release };
    renew();
    void command.finished.then(() => cancelExpiry());
    started.catch((cause: unknown) => {
      if (!command.hold) return;
      const error = toAxisdError(cause);
      command.fail(error);
      if (error.code === 'device-timeout' || error.code === 'device-away') this.#stop('ramp').catch(() => {});
    });
  }

  /** A drive whose replies are lost may still hear the polls, and then its watchdog would never trip. */
  #onLost(): void {
    const jogging = [...this.#movers].some((mover) => mover.hold);
    const watched = this.#options.config.watchdogMs !== undefined && this.#link.state.running !== false;
    if (jogging || watched) this.#stop('ramp').catch(() => {});
  }
}
