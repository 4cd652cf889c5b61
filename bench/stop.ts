// How long a stop takes to be accepted while other processes flood the service, beside a server that does nothing.
// node dist/bench/stop.js [seconds for each row] [a pattern for the floods' names]
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { Agent, type IncomingMessage, request } from 'node:http';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createToken } from '../src/access/token-files.js';
import { formatTable } from '../src/cli/table.js';
import { AxisdClient } from '../src/client/index.js';
import { EVENTS_KEPT } from '../src/events/log.js';
import { floods } from './floods.js';
import { quantile } from './suite/figures.js';
import { beside, type CommandLine, Program, residentMb } from './suite/programs.js';
import { axisd } from './suite/stage.js';

const GOAL_MS = 20;
const FLOODERS = 2;
const PAUSE_MS = 10;
const WARM_UP_MS = 1000;
const SAMPLE_MEMORY_MS = 200;
/** So that the recorder has its longest trace to give. */
const FILL_RECORDER_MS = 12_000;

const seconds = Number(process.argv[2] ?? 10);
const chosen = ['none', ...Object.keys(floods)].filter((name) =>
  new RegExp(process.argv[3] ?? '').test(name),
);
const script = (name: string): CommandLine => [process.execPath, join(import.meta.dirname, name)];

/** From sending the request, or from connecting if there is no agent, to the answer's head. */
async function timeStop(url: string, token: string, agent: Agent | false): Promise<number> {
  const start = performance.now();
  const headers = { authorization: `Bearer ${token}` };
  const sent = request(`${url}/api/v1/stop`, { method: 'POST', agent, headers }).end();
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  const elapsed = performance.now() - start;
  await once(response.resume(), 'end');
  if ((response.statusCode ?? 500) > 202) throw new Error(`A stop was answered with ${response.statusCode}`);
  return elapsed;
}

/** The times on a kept connection, and on a new one each time. */
async function measure(url: string, token: string, flood: string): Promise<[number[], number[]]> {
  const command = [...script('flooder.js'), url, flood];
  const flooders = Array.from(
    { length: flood === 'none' ? 0 : FLOODERS },
    () => new Program(command, { AXISD_TOKEN: token }),
  );
  const agent = new Agent({ keepAlive: true });
  const [kept, fresh]: [number[], number[]] = [[], []];
  try {
    await Promise.all(flooders.map((flooder) => flooder.line()));
    await sleep(WARM_UP_MS);
    for (const end = performance.now() + seconds * 1000; performance.now() < end; ) {
      // A flood of connections pushes out a kept one, and a client then connects again.
      kept.push(await timeStop(url, token, agent).catch(() => timeStop(url, token, agent)));
      await sleep(PAUSE_MS);
      fresh.push(await timeStop(url, token, false));
      await sleep(PAUSE_MS);
    }
  } finally {
    agent.destroy();
    await Promise.all(flooders.map((flooder) => flooder.stop()));
  }
  return [kept, fresh];
}

/** So that a replay has the most to give. A command leaves two events. */
async function fillEventLog(url: string, token: string): Promise<void> {
  const axis = new AxisdClient({ url, token }).axis('x');
  for (let count = 0; count < EVENTS_KEPT / 2; count++) await axis.command('override', { percent: 100 });
}

async function compare(service: Program, url: string, idleUrl: string, token: string): Promise<string[][]> {
  const rows: string[][] = [];
  await Promise.all([sleep(FILL_RECORDER_MS), fillEventLog(url, token)]);
  for (const flood of chosen) {
    const sizes: number[] = [];
    const sampler = setInterval(() => sizes.push(residentMb(service.pid)), SAMPLE_MEMORY_MS);
    const own = await measure(url, token, flood).finally(() => clearInterval(sampler));
    const idle = await measure(idleUrl, token, flood);
    for (const [place, times] of own.entries()) {
      const [p99, idleP99] = [quantile(times, 0.99), quantile(idle[place] ?? [], 0.99)];
      const figures = [quantile(times, 0.5), p99, Math.max(...times), idleP99, p99 / idleP99];
      const verdict = p99 <= GOAL_MS ? 'met' : 'missed';
      rows.push([
        flood,
        place ? 'new' : 'kept',
        String(times.length),
        ...figures.map((each) => each.toFixed(1)),
        verdict,
        Math.max(...sizes).toFixed(0),
      ]);
    }
  }
  return rows;
}

const dataDir = await mkdtemp(join(tmpdir(), 'axisd-bench-'));
try {
  // The flood has the stop's own token and address, which is the worst case.
  const token = await createToken(dataDir, 'bench', 'operator');
  const address = /http:\S+/;
  const service = new Program([...axisd, 'serve', '--port', 0, '--data-dir', dataDir]);
  const rows = await beside(
    service,
    (line) =>
      beside(new Program(script('suite/idle-server.js')), (idleUrl) =>
        compare(service, address.exec(line)?.[0] ?? '', idleUrl, token),
      ),
    address,
  );
  console.log(
    `POST /stop on the demo, in ms; ${FLOODERS} flooding processes, ${availableParallelism()} cores`,
  );
  const heading = [
    'flood',
    'connection',
    'stops',
    'p50',
    'p99',
    'max',
    'idle p99',
    'ratio',
    `${GOAL_MS} ms`,
    'peak MB',
  ];
  console.log(formatTable([heading, ...rows], 2));
} finally {
  await rm(dataDir, { recursive: true });
}
