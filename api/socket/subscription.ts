import { takeTurn } from '../http/turns.js';

/** Work in steps. Between two, it yields nothing, or something that the next one must wait for. */
export type Steps = Iterable<Promise<void> | undefined>;

/**
 * The running of one subscription. Its work takes turns with all other work, a step at a time, so that no number of
 * subscribers can hold up a stop or the event loop's heartbeat.
 */
export class Subscription {
  readonly #onError: (error: unknown) => void;
  readonly #cleanups: (() => void)[] = [];
  #isRunning = false;
  #isEnded = false;

  /** Steps run from timers, where an exception would end the whole process. */
  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  /** Does nothing while the last round still runs, so a subscription waits for one turn at most. */
  async run(round: () => Steps | undefined): Promise<void> {
    if (this.#isRunning) return;
    this.#isRunning = true;
    try {
      if (!(await this.#takeTurn())) return;
      for (const wait of round() ?? []) {
        await wait;
        if (!(await this.#takeTurn())) return;
      }
    } catch (error) {
      this.#onError(error);
    } finally {
      this.#isRunning = false;
    }
  }

  /** Runs a round now, and again and again. */
  every(milliseconds: number, round: () => Steps | undefined): void {
    const timer = setInterval(() => this.run(round), milliseconds);
    this.onEnd(() => clearInterval(timer));
    void this.run(round);
  }

  onEnd(cleanup: () => void): void {
    this.#cleanups.push(cleanup);
  }

  end(): void {
    this.#isEnded = true;
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
  }

  /** False if the subscription has ended meanwhile. */
  async #takeTurn(): Promise<boolean> {
    await takeTurn('deliveries');
    return !this.#isEnded;
  }
}
