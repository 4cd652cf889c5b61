/** The child processes of a benchmark. None outlives it. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

export type CommandLine = readonly (string | number)[];

const running = new Set<ChildProcess>();

export function killPrograms(): void {
  for (const child of running) child.kill('SIGKILL');
}
process.on('exit', killPrograms);

export class Program {
  readonly pid: number | undefined;
  readonly #child: ChildProcess;
  readonly #name: string;
  readonly #lines: AsyncIterator<string>;
  readonly #ended: Promise<unknown>;
  #errors = '';

  constructor(command: CommandLine, environment: NodeJS.ProcessEnv = {}) {
    const [file = '', ...args] = command.map(String);
    const child = spawn(file, args, {
      env: { ...process.env, ...environment },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    running.add(child);
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.#errors = (this.#errors + text).slice(-1000);
    });
    this.#ended = once(child, 'close')
      .catch((error: Error) => {
        this.#errors = error.message;
      })
      .finally(() => running.delete(child));
    this.#child = child;
    this.#name = command.join(' ').slice(0, 200);
    this.#lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    this.pid = child.pid;
  }

  /** The next line of output that matches. */
  async line(pattern = /./): Promise<string> {
    for (let next = await this.#lines.next(); !next.done; next = await this.#lines.next()) {
      if (pattern.test(next.value)) return next.value;
    }
    throw await this.#failure();
  }

  /** The rest of the output, once the program has ended well. */
  async output(): Promise<string> {
    const lines = [];
    for (let next = await this.#lines.next(); !next.done; next = await this.#lines.next())
      lines.push(next.value);
    await this.#ended;
    if (this.#child.exitCode !== 0) throw await this.#failure();
    return lines.join('\n');
  }

  async stop(): Promise<void> {
    this.#child.kill();
    await this.#ended;
  }

  async #failure(): Promise<Error> {
    await this.#ended;
    return new Error(`${this.#errors.trim() || 'It ended early'} (${this.#name})`);
  }
}

export function residentMb(pid: number | undefined): number {
  const kibibytes = Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  return (kibibytes * 1024) / 1e6;
}

export async function jsonOf<T>(command: CommandLine): Promise<T> {
  return JSON.parse(await new Program(command).output()) as T;
}

/** Does `work` while a program runs that prints a line when it is ready. */
export async function beside<T>(
  program: Program,
  work: (readyLine: string) => Promise<T>,
  ready?: RegExp,
): Promise<T> {
  try {
    return await work(await program.line(ready));
  } finally {
    await program.stop();
  }
}
