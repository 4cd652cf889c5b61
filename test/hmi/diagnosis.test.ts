import { expect, test, vi } from 'vitest';
import { simFaultSchema } from '../../src/bus/simulation.js';
import { driveFaultSchema } from '../../src/drives/sim/simulated-port.js';
import { testMachine } from '../support/service.js';
import { downloadBy, eventually, expectLocked, openHmi, serialSections } from './support.js';

const withDrive = { ...testMachine, ...serialSections };

function table(csv: string) {
  const [head = '', ...rows] = csv.trim().split('\r\n');
  return { head, rows: rows.map((row) => row.split(',').map(Number)) };
}

test('the scope triggers on a move made from another screen, zooms, measures and exports every cycle', async () => {
  const { page, button, field, api, run, clock, controller } = await openHmi({ screen: 'scope' });
  await run('enable');
  await field('Signal').selectOption({ label: 'command velocity' });
  await button('Add').click();
  await field('Window').selectOption({ label: '1 s' });
  await field('Source').selectOption({ label: 'x command velocity' });
  await field('Level').fill('50');
  await controller.advance(0.5);
  await button('Arm once').click();
  const newest = page.getByRole('row', { name: 'x command velocity' }).getByRole('cell').nth(6);
  await eventually(() => newest.textContent()).toBe('0.0');
  await page.getByRole('link', { name: 'Axes' }).click();
  await field('Target or distance').fill('20');
  await button('Move by').click({ trial: true });
  // The service keeps 12 s of trace to compare with.
  clock.isRunning = false;
  await button('Move by').click();
  await eventually(() => api.axis('x').status()).toMatchObject({ state: 'discreteMotion' });
  await controller.advance(1.5);
  await page.getByRole('link', { name: 'Scope' }).click();
  await page.getByText('Triggered').waitFor();

  const { head, rows } = table(await downloadBy(button('Export CSV')));
  expect(head).toBe(
    'time (s),cycle,"x.position (mm)","x.velocity (mm/s)","y.position (mm)","y.velocity (mm/s)","x.commandVelocity (mm/s)"',
  );
  const trace = await api.axis('x').trace(3);
  const at = trace.commandVelocity.findIndex((velocity) => velocity > 50);
  expect(rows.map(([time, cycle, position]) => [time, cycle, position])).toEqual(
    Array.from({ length: 1001 }, (_, n) => [
      (n - 250) / 1000,
      trace.cycle[at + n - 250],
      trace.position[at + n - 250],
    ]),
  );

  await field('Cursor A').fill('250');
  await field('Cursor B').fill('400');
  const cells = (name: string) => page.getByRole('row', { name }).getByRole('cell').allTextContents();
  await eventually(() => cells('Time')).toEqual(['Time', 'ms', '0', '150', '150', '−250', '750', '']);
  expect((await cells('x position'))[3]).toBe(trace.position[at + 150]?.toFixed(3));

  const plot = page.locator('.gestures').first();
  const { width = 0 } = (await plot.boundingBox()) ?? {};
  await plot.dragTo(plot, {
    sourcePosition: { x: width / 4, y: 40 },
    targetPosition: { x: width / 2, y: 40 },
  });
  await eventually(async () => Number((await cells('Time'))[6])).toBeCloseTo(250, -1);
  await button('Show all').click();
  await eventually(async () => (await cells('Time'))[6]).toBe('750');
});

test('an injected alarm shows its cause and remedy, opens its trace, is reset, and stays in the history', async () => {
  const { page, button, axis } = await openHmi({ screen: 'simulation' });
  await button('Raise once').click();
  await page.getByRole('link', { name: '1 active:' }).click();
  const { message = '?', cause = '?', remedy = '?' } = (await axis()).fault ?? {};
  const active = page.getByRole('region', { name: 'Active' });
  for (const text of [message, cause, remedy]) await active.getByText(text).waitFor();
  await active.getByRole('link', { name: 'Open trace' }).click();
  await page.getByRole('heading', { name: `Fault on x: ${message}` }).waitFor();
  const FAULT_BIT = 8;
  const faulted = table(await downloadBy(button('Export CSV'))).rows.map(
    (row) => (row.at(-1) ?? 0) & FAULT_BIT,
  );
  expect([faulted.includes(0), faulted.at(-1)]).toEqual([true, FAULT_BIT]);

  await page.goBack();
  await button('Reset Axis x').click();
  await page.getByText('No alarm is active.').waitFor();
  expect(await axis()).toMatchObject({ fault: null });
  await page.getByRole('region', { name: 'History' }).getByText(remedy).waitFor();
});

test('the simulation panel injects every fault that the simulators offer', async () => {
  const { page, button } = await openHmi({ machine: withDrive, screen: 'simulation' });
  // Tall enough that no message covers a button.
  await page.setViewportSize({ width: 1280, height: 1100 });
  const kinds = { bus: new Set(), drive: new Set() };
  await button('Raise once').click({ trial: true });
  for (const each of await page.getByRole('main').getByRole('button').all()) {
    const [response] = await Promise.all([page.waitForResponse(/\/faults$/), each.click()]);
    expect(response.status()).toBe(200);
    kinds[response.url().includes('/drives/') ? 'drive' : 'bus'].add(response.request().postDataJSON().kind);
  }
  expect(kinds).toEqual({
    bus: new Set(simFaultSchema.options.map(({ shape }) => shape.kind.value)),
    drive: new Set(driveFaultSchema.shape.kind.options),
  });
});

test('the bus screen draws the devices, the histogram and the process image, and shows a pulled cable', async () => {
  const { page, api, run } = await openHmi({ screen: 'bus' });
  const states = () => page.locator('.node .tag').allTextContents();
  await eventually(states).toEqual(['OP', 'OP']);
  await eventually(() => page.locator('.bar:not([title^="0 "])').count()).toBeGreaterThan(0);
  await eventually(() => page.locator('.clocks .live').last().textContent()).toMatch(/^\d+$/);
  await run('enable');
  await eventually(() =>
    page.getByRole('row', { name: '6040:00' }).getByRole('cell').last().textContent(),
  ).toBe('000F');

  await api.injectFault({ kind: 'unplug', device: 1 });
  // The device ahead of the break counts a lost link, which shows once its counters have been read.
  await eventually(states).toEqual(['OP', 'Errors', 'Lost']);
  expect(await page.locator('.topology .broken').count()).toBe(1);
  await page.locator('.node').last().click();
  await page.getByText('No process data').waitFor();
});

test('a parameter is found, edited, compared with a backup and restored', async () => {
  const { page, button, field, api } = await openHmi({ screen: 'parameters' });
  const { parameters } = api.axis('x');
  const { key, value } = await parameters.read('Po101');
  const backup = await downloadBy(button('Back up'));
  expect(JSON.parse(backup).parameters[key]).toBe(value);

  await page.getByRole('searchbox').fill('po101');
  await page.getByRole('row', { name: 'Po101' }).locator('.live').getByText(String(value)).waitFor();
  await button('Edit Po101').click();
  await field('New value').fill('9999999');
  await expectLocked(button('Write'), 'The value must be from');
  await field('New value').fill(String(Number(value) + 1));
  await button('Write').click();
  await eventually(() => parameters.read(key)).toMatchObject({ value: Number(value) + 1 });
  expect((await api.truth(0)).eepromWrites).toBe(0);

  const compare = (name: string, buffer: Buffer) =>
    page.locator('[type=file]').setInputFiles({ name, mimeType: 'text/plain', buffer });
  await compare('notes.txt', Buffer.from('hello'));
  await page.getByText('it is not a parameter backup').waitFor();
  await compare('saved.yaml', Buffer.from(`\ufeff# Saved by Notepad\r\n${backup}`, 'utf16le'));
  await page.getByText('1 difference,').waitFor();
  await button("Write the file's values").click();
  await page.getByText('0 differences,').waitFor();
  expect(await parameters.read(key)).toMatchObject({ value });
});

test('a serial drive runs, takes a set-point, stops, jogs, and shows its monitors and parameters', async () => {
  const { page, button, field, api, clock, controller } = await openHmi({
    machine: withDrive,
    screen: 'drives',
  });
  const spindle = () => api.drive('spindle').status();
  await expectLocked(button('Run forward'), 'Enter the frequency');
  await field('Frequency').fill('2');
  await button('Run reverse').click();
  await eventually(spindle).toMatchObject({ running: true, direction: 'reverse', frequency: 2 });
  await field('Frequency').fill('3,5');
  await button('Apply').click();
  await page.locator('[data-drive=spindle]').getByText('3.50').waitFor();
  await page.getByRole('region', { name: 'Monitors' }).getByText('3.50').first().waitFor();
  await button('Stop').click();
  await eventually(spindle).toMatchObject({ running: false });

  await button('Jog forward').hover();
  clock.isRunning = false;
  const renewals = vi.spyOn(controller.commands, 'renew');
  await page.mouse.down();
  while (!(await spindle()).running) {
    const seen = renewals.mock.calls.length;
    await eventually(() => renewals.mock.calls.length).toBeGreaterThan(seen);
    await controller.advance(0.1);
  }
  await page.mouse.up();
  clock.isRunning = true;
  await eventually(spindle).toMatchObject({ running: false });

  await page.getByRole('main').getByRole('link', { name: 'Parameters' }).click();
  await page.getByRole('searchbox').fill('P0-10');
  await page.getByRole('row', { name: 'P0-10' }).first().locator('.live').getByText('50').waitFor();
  await api.drive('spindle').injectFault({ kind: 'unplug' });
  await page.getByRole('banner').getByText('Drive spindle: Offline').waitFor();
});
