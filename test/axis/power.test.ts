import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Controller, checkMachine } from '../../src/index.js';
import { axisConfig, ENDLESS, enabledRig, expectWithinLimits, peak, refusal, rig } from '../support/rig.js';

describe('enabling', () => {
  it.each([1_250, -2_147_000])(
    'jump-on-enable: a drive that stands at %d mm moves by no count',
    async (start) => {
      const { x, must, truth, advance } = await rig({ limits: ENDLESS, simulation: { start } });
      const before = x.cycle;
      await must('enable');
      await advance(0.5);
      expect(x.status()).toMatchObject({
        state: 'standstill',
        driveState: 'operationEnabled',
        position: start,
      });
      const { position, commandPosition } = x.traceAfter(before);
      expect(new Set([...position, ...commandPosition])).toEqual(new Set([start]));
      expect(Math.abs(truth().position - start * 1000)).toBeLessThan(0.5);
    },
  );

  it.each([
    ['stop', 'done', 'standstill'],
    ['disable', 'aborted', 'disabled'],
  ] as const)('a %s meanwhile leaves the enable %s', async (kind, status, state) => {
    const { x, must, advance } = await rig();
    const enable = x.command('enable');
    await advance(0.003);
    expect(enable.status).toBe('running');
    await must(kind);
    await advance(1);
    expect([enable.status, x.status().state]).toEqual([status, state]);
  });

  it.each(['move', 'velocity'])(
    'jump-on-enable: does not take up a %s that a fault cut short',
    async (kind) => {
      const { x, must, inject, advance } = await enabledRig();
      x.command(kind, kind === 'move' ? { position: 400 } : { velocity: 100 });
      await advance(0.2);
      inject({ kind: 'alarm', code: 0x3220 });
      await advance(3);
      await must('reset');
      const stoppedAt = x.status().position;
      await must('enable');
      await advance(0.5);
      expect(x.status().position).toBe(stoppedAt);
    },
  );

  it.each([undefined, { rx: 0x1701, tx: 0x1b01 }])(
    'jump-on-enable: a velocity that an earlier run left in the drive turns nothing (PDOs %j)',
    async (pdo) => {
      const objects = [
        { index: 0x6060, value: 3 },
        { index: 0x60ff, value: 5000 },
        { index: 0x6083, value: 1e6 },
      ];
      const { x, must, advance, read } = await rig({ pdo, simulation: { objects } });
      expect(await read(0x6060)).toBe(3);
      await must('enable');
      await advance(0.3);
      expect(new Set(x.trace(1).position)).toEqual(new Set([0]));
    },
  );

  it('goes through the transitions 2, 3 and 4, and back through 5, 6 and 7', async () => {
    const { x, must } = await rig();
    const start = x.cycle;
    await must('enable');
    await must('disable');
    const words = x.traceAfter(start).controlword.filter((word, row, all) => word !== all[row - 1]);
    expect(words).toEqual([0x0, 0x6, 0x7, 0xf, 0x7, 0x6, 0x0]);
    expect(x.status()).toMatchObject({ state: 'disabled', driveState: 'switchOnDisabled' });
  });

  it('is done at once when there is nothing to do', async () => {
    const { x, must } = await rig();
    for (const kind of ['disable', 'reset', 'stop', 'halt', 'quick-stop'])
      expect(x.command(kind).status).toBe('done');
    await must('enable');
    const move = x.command('move', { position: 100 });
    expect([x.command('enable').status, x.command('reset').status, move.status]).toEqual([
      'done',
      'done',
      'running',
    ]);
  });

  it('leaves the torque off when a disable cuts it short, in whichever cycle', async () => {
    const { x, must, advance, truth } = await rig();
    for (let cycles = 0; cycles < 70; cycles++) {
      x.command('enable');
      await advance(cycles / 1000);
      await must('disable');
      await advance(0.02);
      expect([x.status().state, x.status().driveState, truth().torqueOn]).toEqual([
        'disabled',
        'switchOnDisabled',
        false,
      ]);
    }
  });
});

describe('the settings check', () => {
  const stored = (...objects) => ({
    simulation: { objects: objects.map(([parameter, value]) => ({ parameter, value })) },
  });

  it.each([
    [stored(['Po346', 5000]), /gear 6091h .* is 0\/5000, but countsPerUnit assumes 0\/10000/],
    [stored(['Po339', 0], ['Po305', 2000]), /Po304 and Po305 .* is 0\/2000/],
    [stored(['Po339', 2]), /Po339 .* could switch the gear/],
    [stored(['Po505', 0x100]), /Po505 .* would wear out its EEPROM/],
    [stored(['0x607E', 0x80]), /polarity 607Eh is 128/],
    [stored(['0x607F', 100]), /607Fh is 100 r\/min, but limits.velocity needs 1800/],
  ])(
    'names a setting that disagrees (%#), early and on enabling, and writes no EEPROM',
    async (axis, message) => {
      const { x, run, truth, events } = await rig({ ...axis, pdo: { rx: 0x1702, tx: 0x1b02 } });
      const writesAtStart = truth().eepromWrites;
      expect(events('settings')[0].message).toMatch(message);
      const { status, error } = await run('enable');
      expect([status, error.code]).toEqual(['failed', 'settings-mismatch']);
      expect(error.message).toMatch(message);
      expect([x.status().state, truth().torqueOn, truth().eepromWrites]).toEqual([
        'disabled',
        false,
        writesAtStart,
      ]);
    },
  );

  it('names every such setting at once, and passes when they are put right', async () => {
    const { run, write, must } = await rig(stored(['Po346', 5000], ['Po505', 0x100]));
    expect((await run('enable')).error.message).toMatch(/Po505.*6091h/);
    await write(0x2005, 6, 0x101);
    await write(0x6091, 2, 10_000);
    await must('enable');
  });

  it('accepts a gear that the file states or sets', async () => {
    const gear = { numerator: 0, denominator: 20_000 };
    const { must, x } = await enabledRig({
      gear,
      startup: [{ index: 0x6091, subindex: 2, value: 20_000 }],
      ...stored(['Po346', 10_000]),
    });
    await must('move', { position: 10 });
    expect(x.status().position).toBeCloseTo(10, 2);
  });
});

describe('stopping', () => {
  it('a new command may interrupt halt, but not stop', async () => {
    const { x, advance, finish, must } = await enabledRig();
    const move = x.command('move', { position: 400 });
    await advance(0.3);
    const halt = x.command('halt');
    await advance(0.04);
    x.command('move', { position: 450 });
    await advance(0.3);
    expect([move.status, halt.status]).toEqual(['aborted', 'aborted']);
    const stop = x.command('stop');
    await advance(0.04);
    expect(x.status().state).toBe('stopping');
    expect(refusal(() => x.command('move', { position: 0 })).code).toBe('wrong-state');
    expect(await finish(stop)).toMatchObject({ status: 'done' });
    expect(x.status()).toMatchObject({ state: 'standstill', velocity: expect.closeTo(0, 0) });
    await must('move', { position: 0 });
    expectWithinLimits(x.trace(4));
  });

  it('a stop in any cycle after a move was asked for leaves nothing to start later', async () => {
    const { x, advance, must } = await enabledRig();
    for (let cycles = 0; cycles < 6; cycles++) {
      x.command('move', { position: 400 });
      await advance(cycles / 1000);
      await must('stop');
      await advance(0.2);
      expect(x.status().commandPosition).toBeLessThan(0.1);
    }
  });

  it('disable ramps to rest before it removes the torque', async () => {
    const { x, advance, must } = await enabledRig();
    x.command('move', { position: 400 });
    await advance(0.3);
    await must('disable');
    const trace = x.trace(1);
    const off = trace.controlword.lastIndexOf(0xf) + 1;
    expect(Math.abs(trace.velocity[off])).toBeLessThan(1);
    expectWithinLimits(trace);
  });

  it.each([0, 1, 2, 6])('quick-stop with the option code %i ends disabled', async (quickStop) => {
    const { x, advance, must, read, truth } = await enabledRig({ stopping: { quickStop } });
    expect(await read(0x605a)).toBe(quickStop);
    x.command('move', { position: 400 });
    await advance(0.3);
    await must('quick-stop');
    expect([x.status().state, truth().torqueOn]).toEqual(['disabled', false]);
    if (quickStop > 0) expect(x.status().position).toBeLessThan(70 + 25);
  });

  it('stopAll stops every axis', async () => {
    const { controller, x, advance, finish } = await enabledRig(
      {},
      { axes: { y: axisConfig({}, 1), idle: axisConfig({}, 2) } },
    );
    const y = controller.axis('y');
    await finish(y.command('enable'));
    x.command('move', { position: 400 });
    y.command('velocity', { velocity: 100 });
    await advance(0.3);
    expect(await finish(controller.stopAll())).toMatchObject({ status: 'done' });
    expect(controller.axes.map((axis) => axis.status().state)).toEqual([
      'standstill',
      'standstill',
      'disabled',
    ]);
  });

  it('closing ends the commands, and takes no new ones', async () => {
    const { controller, x, advance } = await enabledRig();
    const move = x.command('move', { position: 400 });
    await advance(0.3);
    const closing = controller.close();
    expect(refusal(() => x.command('move', { position: 0 })).code).toBe('shutting-down');
    await closing;
    expect(move.status).toBe('aborted');
  });
});

describe('a vertical axis', () => {
  const vertical = { brake: { releaseMs: 100, applyMs: 100 }, simulation: { gravity: 25, start: 100 } };

  it.each([undefined, { rx: 0x1704, tx: 0x1b01 }])(
    'does not sink on enable or disable (PDOs %j)',
    async (pdo) => {
      const { x, must, advance, truth } = await rig({ ...vertical, pdo });
      const start = x.cycle;
      for (let round = 0; round < 3; round++) {
        await must('enable');
        expect(truth().brakeApplied).toBe(false);
        await advance(0.2);
        await must('disable');
        await advance(0.3);
        expect(truth()).toMatchObject({ brakeApplied: true, torqueOn: false });
      }
      expect(peak(x.traceAfter(start).position.map((position) => position - 100))).toBeLessThanOrEqual(0.002);
    },
  );

  it('sinks when the brake is given no time, so the test above can fail', async () => {
    const { x, must, advance } = await enabledRig({ ...vertical, brake: { applyMs: 0 } });
    await must('disable');
    await advance(0.3);
    expect(x.status().position).toBeLessThan(99.9);
  });

  it.each([
    [[], 655],
    [[{ parameter: 'So-03', value: 10 }], 65],
  ])(
    'after an alarm at speed, with the startup %j, falls %i mm until the brake grips',
    async (startup, fall) => {
      const { x, must, advance, inject } = await enabledRig({ ...vertical, startup });
      await must('velocity', { velocity: -150 });
      await advance(0.1);
      const { position } = x.status();
      await inject({ kind: 'alarm', code: 0x3220 });
      await advance(3);
      expect(position - x.status().position).toBeCloseTo(fall, -1);
    },
  );

  it('does not sink on shutdown', async () => {
    const { controller, x, advance, truth } = await enabledRig(vertical);
    x.command('move', { position: 300 });
    await advance(0.3);
    await controller.runUntil(x.shutDown());
    const { position } = truth();
    expect(position / 1000).toBeCloseTo(Math.max(...x.trace(2).commandPosition), 2);
    await advance(0.5);
    expect(truth()).toMatchObject({ position: expect.closeTo(position, 0), brakeApplied: true });
  });
});

describe('the permit input', () => {
  it('lets no axis be enabled while the drive that has it has never answered', async () => {
    const slow = axisConfig({ inputs: { guard: 3 }, simulation: { quirks: { opMs: 3000 } } }, 1);
    const controller = new Controller(
      checkMachine({
        ethercat: { interface: 'sim' },
        axes: { x: axisConfig(), y: slow },
        permit: { axis: 'y', input: 'guard' },
      }),
      { virtualTime: true },
    );
    onTestFinished(() => controller.close());
    const starting = controller.start();
    const x = controller.axis('x');
    while (!x.status().online) await nextTurn();
    expect((await x.command('enable').finished).error.code).toBe('permit-open');
    await starting;
  });

  it('stops everything on a ramp, removes the torque at rest, and needs a reset once closed', async () => {
    const { controller, x, inject, advance, run, must, finish, truth } = await enabledRig(
      {},
      {
        axes: { y: axisConfig({ inputs: { guard: 3 } }, 1) },
        permit: { axis: 'y', input: 'guard' },
      },
    );
    const move = x.command('move', { position: 400 });
    await advance(0.3);
    inject({ kind: 'setInput', device: 1, input: 3, active: false });
    expect((await finish(move)).error.code).toBe('permit-open');
    await advance(0.1);
    expect(truth().torqueOn).toBe(true);
    await advance(0.3);
    expect(truth().torqueOn).toBe(false);
    expectWithinLimits(x.trace(1));
    expect(controller.axes.map((axis) => axis.status().fault.code)).toEqual(['permit-open', 'permit-open']);
    expect((await run('reset')).error.code).toBe('permit-open');

    inject({ kind: 'setInput', device: 1, input: 3, active: true });
    await advance(0.3);
    expect(x.status().state).toBe('errorStop');
    await must('reset');
    expect(x.status().state).toBe('disabled');
    await must('enable');
  });
});
