import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeEach, expect, onTestFinished, vi } from 'vitest';
import { AxisdClient } from '../../src/client/index.js';
import { startService, testMachine } from '../support/service.js';
import { needTool } from '../support/skip.js';
import { startNetwork } from './network.js';

const PATIENCE = { timeout: 30_000, interval: 20 };

vi.setConfig({ testTimeout: 180_000 });
beforeEach((context) => needTool(context, 'chromium'));

let launched: Promise<Browser> | undefined;
afterAll(async () => (await launched)?.close());

/** A page that fails its test on an exception, a breach of the policy, or a request to another origin. */
export async function openPage(url: string, noticesSilence = false): Promise<Page> {
  launched ??= chromium.launch({
    args: ['--disable-gpu'],
    executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
  });
  const context = await (await launched).newContext({
    hasTouch: true,
    viewport: { width: 1280, height: 800 },
  });
  const page = await context.newPage();
  page.setDefaultTimeout(PATIENCE.timeout);
  const offences: string[] = [];
  page.on('pageerror', (error) => offences.push(String(error)));
  page.on(
    'console',
    (message) => /Content Security|Trusted/.test(message.text()) && offences.push(message.text()),
  );
  page.on(
    'request',
    (request) => new URL(request.url()).origin !== new URL(url).origin && offences.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(offences).toEqual([]);
  });
  // The page's one interval is its watch on the link, which would take a stall of this process for a dead network.
  if (!noticesSilence) await page.addInitScript('globalThis.setInterval = () => 0');
  await page.goto(url);
  return page;
}

export const serialSections = {
  ports: { line: { path: 'sim', baud: 115_200 } },
  drives: { spindle: { model: 'vc8000', port: 'line', address: 1 } },
};

/** Has something for the screens of groups, couplings and I/O. */
export const cellMachine = {
  ...testMachine,
  groups: { table: { axes: ['x', 'y'] } },
  virtualAxes: { line: { unit: 'mm', limits: { velocity: 200, acceleration: 1000, jerk: 20_000 } } },
  io: {
    panel: {
      device: 2,
      inputs: { door: { entry: 0 } },
      outputs: {
        glue: { entry: 0 },
        flow: { entry: 1, type: 'int16', scale: 0.01, unit: '<b>l', min: 0, max: 50 },
      },
    },
  },
};

interface HmiOptions {
  machine?: object;
  token?: string;
  screen?: string;
  noticesSilence?: boolean;
}

/**
 * The page, on the real service. The machine's time is virtual and the test can hold it, so that a stall of the
 * host can neither end a jog nor hide that the page failed to.
 */
export async function openHmi({
  machine = testMachine,
  token,
  screen = '',
  noticesSilence,
}: HmiOptions = {}) {
  const service = await startService({ machine, token });
  const url = await service.listen();
  const network = await startNetwork(url);
  const clock = { isRunning: true, isOver: false };
  const ticking = (async () => {
    while (!clock.isOver) {
      if (clock.isRunning) await service.controller.virtualTime.advance(0.03, 3);
      await sleep(10);
    }
  })();
  onTestFinished(() => {
    clock.isOver = true;
    return ticking;
  });
  const api = new AxisdClient({ url, token });
  const page = await openPage(`${network.url}/#/${screen}`, noticesSilence);
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const field = (name: string) => page.getByLabel(name, { exact: true });
  const axis = (name = 'x') => api.axis(name).status();
  const run = async (...[kind, body]: Parameters<ReturnType<typeof api.axis>['command']>) =>
    expect(await api.axis('x').command(kind, body, { wait: true })).toMatchObject({ status: 'done' });
  return { controller: service.controller, api, page, network, clock, button, field, axis, run };
}

export type Hmi = Awaited<ReturnType<typeof openHmi>>;

export function eventually<T>(read: () => T | Promise<T>) {
  return expect.poll(read, PATIENCE);
}

export async function downloadBy(button: Locator): Promise<string> {
  const [download] = await Promise.all([button.page().waitForEvent('download'), button.click()]);
  return readFileSync(await download.path(), 'utf8');
}

/** Presses a locked control, which must answer with its reason. */
export async function expectLocked(button: Locator, reason: string): Promise<void> {
  await eventually(() => button.getAttribute('title')).toContain(reason);
  expect(await button.getAttribute('aria-disabled')).toBe('true');
  // By key: a forced click does not wait for the layout to settle, and may land beside the control.
  await button.press('Enter');
  await button.page().getByRole('log').getByText(reason).first().waitFor();
}
