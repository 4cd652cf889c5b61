import type { Channel } from '../bus/channel.js';
import type { BusDevice } from '../bus/devices.js';
import { Drive } from '../cia402/drive.js';
import type { DriveModel } from '../cia402/models/model.js';
import { driveModelOf } from '../cia402/models/resolve.js';
import type { Alarm, ObjectEntry } from '../cia402/models/tables.js';
import { objects } from '../cia402/objects.js';
import { DriveParameters } from '../cia402/parameters.js';
import { needsDigitalInputs } from '../cia402/pdos.js';
import { checkRange } from '../commands/check-range.js';
import { Command } from '../commands/command.js';
import { parseRequest } from '../commands/parse-request.js';
import type { CommandRegistry } from '../commands/registry.js';
import type { AxisConfig } from '../config/axis-schema.js';
import { CamSwitches, type Outputs } from '../coupling/cam-switches.js';
import { Follower, type Neighbours } from '../coupling/follower.js';
import type { AxisKind } from '../coupling/status.js';
import { AxisdError } from '../errors.js';
import type { NewEvent, RecordEvent } from '../events/event.js';
import type { DataDirectory } from '../storage/data-directory.js';
import { Adjustments } from './adjustments.js';
import { type AxisParts, commandHandlers } from './commander.js';
import { Frame } from './frame.js';
import { Probes } from './probes.js';
import { driveProcedures } from './procedures.js';
import { Reference } from './reference.js';
import { type AxisCommandKind, type AxisRequest, axisRequests, type ParsedRequest } from './requests.js';
import { Servo } from './servo.js';
import { lacksDrive, StandInDrive } from './stand-in.js';
import type { AxisStatus, Trace } from './status.js';
import { Supervisor } from './supervisor.js';
import { readTrace } from './trace.js';
import type { TraceKeeper } from './trace-keeper.js';
import { statusBeforeStart, statusOf } from './view.js';

/** What an axis uses of the controller around it. */
export interface AxisSurroundings {
  readonly interfaceName: string;
  readonly commands: CommandRegistry;
  readonly data: DataDirectory;
  readonly record: RecordEvent;
  readonly traces: TraceKeeper;
  readonly neighbours: Neighbours;
  readonly outputs: Outputs;
}

/** One axis, in its own unit. */
export class Axis {
  readonly name: string;
  readonly kind: AxisKind;
  /** An axis that has no drive is described as if it had one. */
  readonly config: AxisConfig;
  readonly parameters: DriveParameters;

  readonly #channel: Channel;
  readonly #surroundings: AxisSurroundings;
  readonly #model: DriveModel;
  readonly #frame: Frame;
  readonly #reference: Reference;
  /** Exists once the scan has found the drive. */
  #attached: AxisParts | undefined;
  #closing = false;
  #lastCommand: Command | undefined;

  constructor(
    name: string,
    config: AxisConfig,
    channel: Channel,
    surroundings: AxisSurroundings,
    kind: AxisKind = 'drive',
  ) {
    this.kind = kind;
    this.name = name;
    this.config = config;
    this.#channel = channel;
    this.#surroundings = surroundings;
    this.#model = driveModelOf(config);
    this.#frame = new Frame(config);
    this.#reference = new Reference(
      name,
      config,
      channel,
      this.#frame,
      surroundings.data,
      surroundings.interfaceName,
    );
    this.parameters = new DriveParameters(this.#model, config, {
      drive: () => {
        if (kind !== 'drive') throw lacksDrive('A parameter');
        return this.parts.servo.drive;
      },
      isIdle: () => !this.parts.supervisor.activity,
      isUnpowered: () => this.parts.supervisor.isUnpowered,
    });
  }

  /** The command that it accepted last. */
  get lastCommand(): Command | undefined {
    return this.#lastCommand;
  }

  get dictionary(): readonly ObjectEntry[] {
    return this.#model.dictionary;
  }

  get alarms(): readonly Alarm[] {
    return this.#model.alarms;
  }

  /** The last cycle played, as of the last look at the engine. */
  get cycle(): number {
    return this.#channel.bus.cycle;
  }

  status(): AxisStatus {
    this.#channel.bus.pollIfStale();
    return this.#attached ? statusOf(this.#attached) : statusBeforeStart(this.name, this.kind, this.config);
  }

  /** As much of the last `seconds` as the recorder holds. */
  trace(seconds: number): Trace {
    const { bus } = this.#channel;
    checkRange('seconds', seconds, 0, Infinity);
    bus.poll();
    return this.traceAfter(bus.cycle - bus.cyclesIn(seconds * 1000));
  }

  /** With a `limit`, the oldest so many cycles. */
  traceAfter(cycle: number, limit?: number): Trace {
    return readTrace(this.#channel, this.#frame, cycle, limit);
  }

  /** Throws, and changes nothing, if the command is refused. */
  command<K extends AxisCommandKind>(kind: K, request?: AxisRequest<K>): Command {
    if (!Object.hasOwn(axisRequests, kind))
      throw new AxisdError('not-found', `An axis has no command ${kind}`);
    const parsed = parseRequest<unknown>(axisRequests[kind], request ?? {}, 'body') as ParsedRequest<K>;
    if (this.#closing && kind !== 'stop') throw new AxisdError('shutting-down', 'axisd is shutting down');
    return this.#surroundings.commands.add(this.#run(kind, parsed));
  }

  /** @internal */
  async load(): Promise<void> {
    const message = await this.#reference.load();
    if (message) this.#record({ severity: 'warning', kind: 'home', message });
  }

  /** @internal Throws if the PDOs that the device reported cannot carry what the machine file asks for. */
  attach(device: BusDevice | undefined): void {
    const { name, kind } = this;
    const { neighbours, outputs } = this.#surroundings;
    const drive = device
      ? new Drive(this.#channel, this.#model, device)
      : new StandInDrive(this.#channel, this.#model);
    const key = device && needsDigitalInputs(this.config);
    if (key) drive.requireMapped('tx', objects.digitalInputs, `axes.${this.name}.${key}`);
    const servo = new Servo(this.config, drive, this.#frame, this.#reference, kind);
    const supervisor = new Supervisor(servo, {
      record: (event) => this.#record(event),
      keepTrace: (id, message) => this.#surroundings.traces.keepAround(id, this, message),
      afterSetUp: () => adjustments.readOutputs(),
    });
    const adjustments: Adjustments = new Adjustments(servo, supervisor);
    const probes = new Probes(servo, (probe, edge, position) => {
      const message = `Probe ${probe} latched its ${edge} edge at ${position} ${this.config.unit}`;
      this.#record({ severity: 'info', kind: 'probe', message, data: { probe, edge, position } });
    });
    const camSwitches = new CamSwitches(name, servo, outputs, (output) => {
      const message = `The cam switch on ${output} was switched off: the axis or the terminal had a fault, or the position was redefined`;
      this.#record({ severity: 'warning', kind: 'camSwitch', message, data: { output } });
    });
    const parts = {
      name,
      kind,
      follower: new Follower(servo, supervisor, neighbours),
      camSwitches,
      procedures: driveProcedures,
      servo,
      supervisor,
      adjustments,
      probes,
      parametersWritten: () => this.parameters.writesDone,
    };
    this.#attached = Object.assign(parts, { handlers: commandHandlers(parts) });
  }

  /** @internal */
  setUp(): Promise<void> {
    return this.parts.supervisor.setUpAndReport();
  }

  /** @internal Ramps to rest and disables. No command is taken from here on. */
  async shutDown(): Promise<void> {
    this.#closing = true;
    if (this.#attached && this.#channel.bus.isCycling) await this.#run('disable', {}).finished;
  }

  /** @internal The bus is gone. */
  abandon(error: AxisdError): void {
    this.#attached?.supervisor.abandon(error);
  }

  /** @internal The names of the axes that move when this one is commanded. */
  get partners(): string[] {
    const { gantry, servo } = this.#attached ?? {};
    const followers = [...(servo?.demands.keys() ?? [])].flatMap(({ channel }) => channel.name ?? []);
    return [...followers, ...(gantry ? [gantry.name, ...gantry.config.axes] : [])];
  }

  /** @internal */
  get parts(): AxisParts {
    this.#channel.bus.requireCycling();
    if (!this.#attached) throw new AxisdError('bus-unavailable', 'The bus is still starting');
    return this.#attached;
  }

  #run<K extends AxisCommandKind>(kind: K, request: ParsedRequest<K>): Command {
    // The decision must rest on the engine's state now, not on that of the last poll.
    this.#channel.bus.poll();
    const command = new Command(kind, `axes/${this.name}`);
    this.parts.handlers[kind](command, request);
    this.#lastCommand = command;
    return command;
  }

  #record(event: Omit<NewEvent, 'source'>): void {
    this.#surroundings.record({ ...event, source: `axes/${this.name}` });
  }
}
