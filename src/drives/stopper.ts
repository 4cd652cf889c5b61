import { AxisdError, toAxisdError } from '../errors.js';
import type { DriveLink } from './link.js';
import type { Driver } from './model.js';
import { Turns } from './turns.js';

/** A stop is tried this often at once, whatever `retries` says, and then once ahead of each poll. */
const STOP_RETRIES = 2;

interface Round {
  /** The drive has acknowledged the stop. */
  readonly sent: Promise<void>;
  /** Its state has been read since. */
  readonly confirmed: Promise<void>;
}

/** Gets a stop through to one drive, and keeps at it until the drive has acknowledged it. */
export class Stopper {
  readonly #name: string;
  readonly #driver: Driver;
  readonly #link: DriveLink;
  /** By mode, so that a flood of stops is one stop. */
  readonly #underWay = new Map<string, Round>();
  #owed: { readonly mode: string } | undefined;
  /** The latest stop, until it is confirmed or something may have started the motor again. */
  #inForce: { readonly mode: string } | undefined;
  /** Sends the stop that repeats it. Sent at once, repeats would outrank everything else on the line for good. */
  #repeat: (() => void) | undefined;
  readonly #checks = new Turns();
  #nextCheck: Promise<void> | undefined;
  #motion = new AbortController();

  constructor(name: string, driver: Driver, link: DriveLink) {
    this.#name = name;
    this.#driver = driver;
    this.#link = link;
  }

  /** Whatever could start the motor is sent under this signal, which the next stop aborts. */
  allowMotion(): AbortSignal {
    this.#sendRepeat();
    this.#inForce = undefined;
    return this.#motion.signal;
  }

  get pending(): boolean {
    return this.#owed !== undefined;
  }

  /** Rejects if the drive has not acknowledged after the first tries, or runs on under other control. */
  stop(mode: string): Promise<void> {
    this.#motion.abort(new AxisdError('wrong-state', `${this.#name} was stopped meanwhile`));
    this.#motion = new AbortController();
    const round = this.#underWay.get(mode) ?? this.#begin(mode);
    this.#underWay.set(mode, round);
    return round.confirmed;
  }

  async resend(): Promise<void> {
    if (this.#underWay.size === 0) await this.#deliver(0).catch(() => {});
  }

  /** Waits out the stops under way, and throws if one is still owed: it would undo a start. */
  async settled(): Promise<void> {
    await Promise.allSettled([...this.#underWay.values()].map(({ sent }) => sent));
    if (this.#owed)
      throw new AxisdError('wrong-state', `${this.#name} has not yet acknowledged its last stop`);
  }

  #begin(mode: string): Round {
    this.#sendRepeat();
    const order = { mode };
    this.#owed = order;
    const sent = new Promise<void>((resolve) => {
      const send = (): void => {
        this.#inForce = order;
        resolve(this.#deliver(STOP_RETRIES));
      };
      if (this.#inForce?.mode === mode) this.#repeat = send;
      else send();
    }).finally(() => this.#underWay.delete(mode));
    const confirmed = sent
      .then(() => this.#confirm())
      .finally(() => {
        if (this.#inForce !== order) return;
        this.#inForce = undefined;
        this.#sendRepeat();
      });
    return { sent, confirmed };
  }

  #sendRepeat(): void {
    const send = this.#repeat;
    this.#repeat = undefined;
    send?.();
  }

  /** Stops share the next check that has not begun, so that checks cannot pile up on the line. */
  #confirm(): Promise<void> {
    this.#nextCheck ??= this.#checks.take(() => {
      this.#nextCheck = undefined;
      return this.#check();
    });
    return this.#nextCheck;
  }

  async #check(): Promise<void> {
    await this.#link.refresh();
    if (!this.#link.state.running) return;
    // A drive that listens to its keypad acknowledges a stop and runs on.
    await this.#driver.checkControl?.(this.#link.sender('command')).catch((error: unknown) => {
      if (toAxisdError(error).code === 'settings-mismatch') throw error;
    });
  }

  async #deliver(retries: number): Promise<void> {
    const order = this.#owed;
    if (!order) return;
    const paid = (): void => {
      if (this.#owed === order) this.#owed = undefined;
    };
    try {
      await this.#driver.stop?.(this.#link.sender('stop', { retries }), order.mode);
      paid();
    } catch (error) {
      const { code, message } = toAxisdError(error);
      if (code === 'device-refused') {
        paid();
        await this.#driver.checkControl?.(this.#link.sender('command'));
        throw error;
      }
      this.#link.doubt();
      throw new AxisdError(
        code,
        `${message}. It may still be running; the stop is sent again until it answers`,
      );
    }
  }
}
