import { describe, expect, test } from 'vitest';
import { driveStatusSchema } from '../../src/drives/schemas.js';
import { rig, rigOf, runners, thrownBy } from './rig.js';

describe.each(runners)('$name', ({ settings, forward, speed }) => {
  async function running(more = {}) {
    const parts = await rig({ ...settings, ...more });
    await parts.does('run', forward);
    await parts.advance(2000);
    return parts;
  }

  test('runs both ways in engineering units, and its status fits the schema', async () => {
    const { drive, sim, does, advance } = await running();
    const shown = 'frequency' in forward ? 'frequency' : 'speed';
    expect(sim.shaft().speed).toBe(speed);
    expect(drive.status()).toMatchObject({
      online: true,
      running: true,
      direction: 'forward',
      fault: null,
      [shown]: speed,
    });
    expect(drive.status().current).toBeGreaterThan(0);
    expect(driveStatusSchema.parse(drive.status())).toEqual(drive.status());
    await does('run', { ...forward, direction: 'reverse' });
    await advance(3000);
    expect(sim.shaft().speed).toBe(-speed);
    expect(drive.status().direction).toBe('reverse');
    expect(drive.status().traffic).toMatchObject({ timeouts: 0, refusals: 0 });
  });

  test('a ramp stop brakes under power, and a coast stop lets go', async () => {
    const { drive, sim, does, advance } = await running();
    await does('stop');
    expect(sim.shaft().powered).toBe(true);
    expect(sim.shaft().speed).toBeLessThan(speed);
    await advance(1000);
    expect(sim.shaft().speed).toBe(0);
    expect(drive.status()).toMatchObject({ running: false, direction: null });

    await does('run', forward);
    await advance(2000);
    await does('stop', { mode: 'coast' });
    await advance(1000);
    expect(sim.shaft().powered).toBe(false);
    expect(sim.shaft().speed).toBeGreaterThan(speed / 2);
  });

  test('a fault is shown and logged once, blocks a start, and its reset starts nothing', async () => {
    const { drive, sim, does, advance, events } = await running();
    sim.alarm(2);
    await advance(1500);
    expect(drive.status()).toMatchObject({ running: false, fault: { code: 2 } });
    expect(events).toMatchObject([{ kind: 'fault', source: 'drives/d', severity: 'error' }]);
    expect(thrownBy(() => drive.command('run', forward)).code).toBe('wrong-state');
    await does('reset');
    await advance(2000);
    expect(drive.status()).toMatchObject({ online: true, running: false, fault: null });
    expect(sim.shaft().powered).toBe(false);
    expect(events.map(({ kind }) => kind)).toEqual(['fault', 'fault-cleared']);
  });

  test('a reset with no fault leaves a running motor alone', async () => {
    const { sim, does } = await running();
    await does('reset');
    expect(sim.shaft()).toMatchObject({ speed, powered: true });
  });

  test('a stop at any moment of a start leaves the motor stopped', async () => {
    const { drive, sim, advance, until } = await rig(settings);
    for (let delay = 0; delay < 400; delay += 29) {
      const run = drive.command('run', forward);
      await advance(delay);
      expect((await until(drive.command('stop').finished)).status).toBe('done');
      await advance(700);
      expect(['aborted', 'done']).toContain(run.status);
      expect(sim.shaft().speed).toBe(0);
    }
  });

  test('an armed watchdog is fed, stops the motor when the cable is cut, and nothing restarts', async () => {
    const { drive, sim, advance } = await running({ watchdogMs: 600, pollMs: 5000 });
    await advance(4000);
    expect(sim.shaft()).toMatchObject({ speed, powered: true });
    sim.unplug();
    await advance(2000);
    expect(sim.shaft().powered).toBe(false);
    expect(drive.status()).toMatchObject({ online: false, running: null, monitors: null });
    sim.replug();
    await advance(5000);
    expect(drive.status()).toMatchObject({ online: true, running: false, stopPending: false });
  });

  test('shutdown ramps to rest, and the watchdog does not cut that short', async () => {
    const { all, sim, until, advance } = await running({ watchdogMs: 600 });
    await until(all.close());
    await advance(1500);
    expect(sim.shaft()).toMatchObject({ speed: 0, powered: false });
    expect(sim.faultCode).toBe(0);
  });

  test('an open permit stops it, and it needs a reset once the circuit is closed', async () => {
    const { all, drive, sim, permit, advance, does } = await running();
    permit.open = true;
    all.trip();
    await advance(1500);
    expect(sim.shaft()).toMatchObject({ speed: 0, powered: false });
    expect(thrownBy(() => drive.command('run', forward)).code).toBe('permit-open');
    expect(thrownBy(() => drive.command('reset')).code).toBe('permit-open');
    permit.open = false;
    expect(thrownBy(() => drive.command('run', forward)).code).toBe('wrong-state');
    await does('reset');
    await does('run', forward);
  });

  test('bad requests name their field and send nothing', async () => {
    const { drive, sim, advance } = await rig(settings);
    const field = Object.keys(forward)[1];
    for (const value of [-1, 1e6]) {
      expect(thrownBy(() => drive.command('run', { ...forward, [field]: value }))).toMatchObject({
        code: 'out-of-range',
        field,
      });
    }
    expect(thrownBy(() => drive.command('run', { ...forward, direction: 'up' }))).toMatchObject({
      code: 'invalid-request',
      field: 'direction',
    });
    expect(thrownBy(() => drive.command('run', { direction: 'forward' }))).toMatchObject({
      code: 'invalid-request',
      field,
    });
    expect(thrownBy(() => drive.command('run', { ...forward, hz: 1 }))).toMatchObject({ field: 'hz' });
    await advance(1000);
    expect(sim.shaft().powered).toBe(false);
  });
});

describe.each(['ehs100', 'vc8000'])('the jog of the %s', (model) => {
  test('runs while it is renewed and stops by itself after', async () => {
    const { drive, sim, advance } = await rig({ model });
    const jog = drive.command('jog', { direction: 'reverse' });
    for (let n = 0; n < 10; n++) {
      await advance(200);
      jog.hold.renew();
    }
    expect(sim.shaft().speed).toBeLessThan(0);
    expect(thrownBy(() => drive.command('run', { direction: 'forward', frequency: 5 })).code).toBe(
      'wrong-state',
    );
    await advance(251);
    expect(jog.hold).toBeUndefined();
    await advance(500);
    expect(jog.status).toBe('done');
    expect(sim.shaft()).toEqual({ speed: 0, powered: false });
  });

  test('released before it was sent, it never starts', async () => {
    const { drive, take, advance } = await rig({ model });
    drive.command('jog', { direction: 'forward' }).hold.release();
    await advance(1000);
    expect(take('01 06')).toHaveLength(1);
    expect(drive.status().running).toBe(false);
  });

  test('whose reply is lost is stopped', async () => {
    const { drive, sim, line, advance } = await rig({ model, timeoutMs: 20, retries: 0 });
    line.disturb = (reply) => (reply[1] === 6 && reply[5] === 3 ? [] : [{ afterMs: 0, bytes: reply }]);
    const jog = drive.command('jog', { direction: 'forward' });
    for (let n = 0; n < 10; n++) {
      await advance(100);
      jog.hold?.renew();
    }
    expect(jog.status).toBe('failed');
    expect(sim.shaft().powered).toBe(false);
  });
});

describe('several drives on one line', () => {
  const five = {
    pump: { model: 'ehs100', address: 1 },
    spindle: { model: 'vc8000', address: 2 },
    fan: { model: 'dv1', address: 3, protocol: 'modbus-rtu' },
    feeder: { model: 'lv-servo', address: 4 },
    axis: { model: 'sd25e', address: 5 },
  };

  test('stopping all ramps each one, and a dead drive holds up no other', async () => {
    const { all, simulators, advance, until, clock } = await rigOf(five);
    for (const name of ['pump', 'spindle', 'fan'])
      all.get(name).command('run', { direction: 'forward', frequency: 50 });
    all.get('feeder').command('run', { direction: 'forward', speed: 3000 });
    await advance(3000);
    simulators.get('pump').unplug();
    await advance(5000);
    const start = clock.now();
    const stops = all.stopAll();
    expect(stops.map((stop) => stop.view().target)).toEqual([
      'drives/spindle',
      'drives/fan',
      'drives/feeder',
      'drives/pump',
    ]);
    await advance(350);
    for (const name of ['spindle', 'fan', 'feeder']) {
      expect(simulators.get(name).shaft().powered).toBe(true);
      expect(simulators.get(name).shaft().speed).toBeLessThan(name === 'feeder' ? 3000 : 50);
    }
    const views = await until(Promise.all(stops.map((stop) => stop.finished)));
    expect(views.map(({ status }) => status)).toEqual(['done', 'done', 'done', 'failed']);
    expect(clock.now() - start).toBeLessThan(2000);
  });

  test('a dead drive backs off to a small share of the line', async () => {
    const { all, simulators, advance } = await rigOf({
      live: { model: 'vc8000', address: 1, pollMs: 0 },
      dead: { model: 'vc8000', address: 2, pollMs: 0 },
    });
    const polled = async () => {
      const before = all.get('live').status().traffic.requests;
      await advance(20_000);
      return all.get('live').status().traffic.requests - before;
    };
    const shared = await polled();
    simulators.get('dead').unplug();
    await advance(5000);
    expect(await polled()).toBeGreaterThan(1.7 * shared);
  });

  test('a flood of commands to one drive does not starve the watchdog of another', async () => {
    const { all, simulators, advance, until } = await rigOf({
      watched: { model: 'vc8000', address: 1, watchdogMs: 500 },
      busy: { model: 'vc8000', address: 2 },
    });
    await until(all.get('watched').command('run', { direction: 'forward', frequency: 10 }).finished);
    for (let n = 0; n < 256; n++) all.get('busy').command('set', { frequency: n / 10 });
    expect(thrownBy(() => all.get('busy').command('set', { frequency: 1 })).code).toBe('queue-full');
    await advance(10_000);
    expect(simulators.get('watched').shaft()).toEqual({ speed: 10, powered: true });
  });

  test('a flood of stops is one stop', async () => {
    const { drive, take, until } = await rig({ model: 'vc8000' });
    await until(Promise.all(Array.from({ length: 50 }, () => drive.command('stop').finished)));
    expect(take('01 06')).toHaveLength(1);
  });

  test('stops that go on and on end promptly, and leave the line to others too', async () => {
    const { all, simulators, advance, until, clock } = await rigOf({
      watched: { model: 'vc8000', address: 1, watchdogMs: 1000 },
      held: { model: 'vc8000', address: 2 },
    });
    const forward = { direction: 'forward', frequency: 10 };
    await until(all.get('watched').command('run', forward).finished);
    const ends = [];
    for (let count = 0; count < 1000; count++) {
      const sentAt = clock.now();
      const { finished } = all.get('held').command('stop');
      ends.push(finished.then(({ status }) => ({ status, ms: clock.now() - sentAt })));
      await advance(10);
    }
    const start = clock.now();
    expect((await until(all.get('held').command('run', forward).finished)).status).toBe('done');
    expect(clock.now() - start).toBeLessThan(1000);
    expect(
      (await until(Promise.all(ends))).filter(({ status, ms }) => status !== 'done' || ms > 500),
    ).toEqual([]);
    await advance(3000);
    for (const name of ['watched', 'held'])
      expect(simulators.get(name).shaft()).toEqual({ speed: 10, powered: true });
  });

  test('stops that go on and on to a dead drive leave a watchdog of five timeouts fed', async () => {
    const { all, simulators, advance, until } = await rigOf({
      watched: { model: 'vc8000', address: 1, watchdogMs: 1000 },
      dead: { model: 'vc8000', address: 2, timeoutMs: 200 },
    });
    await until(all.get('watched').command('run', { direction: 'forward', frequency: 10 }).finished);
    simulators.get('dead').unplug();
    for (let count = 0; count < 1500; count++) {
      all.get('dead').command('stop');
      await advance(10);
    }
    expect(simulators.get('watched').shaft()).toEqual({ speed: 10, powered: true });
  });

  test('stops of alternating modes leave no backlog behind', async () => {
    const { drive, advance, until, clock } = await rig({ model: 'vc8000' });
    const stops = [];
    for (let count = 0; count < 1000; count++) {
      stops.push(drive.command('stop', { mode: count % 2 ? 'coast' : 'ramp' }).finished);
      await advance(10);
    }
    const start = clock.now();
    await until(Promise.all(stops));
    expect(clock.now() - start).toBeLessThan(500);
  });

  test('a second stop is always sent, and after a start it is the very next request', async () => {
    for (let delay = 40; delay < 400; delay += 13) {
      for (const startsBetween of [false, true]) {
        const { all, advance, take } = await rigOf({
          d: { model: 'vc8000', address: 1 },
          busy: { model: 'vc8000', address: 2 },
        });
        for (let count = 0; count < 20; count++) all.get('busy').command('set', { frequency: count });
        const drive = all.get('d');
        drive.command('stop');
        while (drive.status().stopPending) await advance(1);
        const stopFrame = take('01 06').at(-1);
        if (startsBetween) drive.command('run', { direction: 'forward', frequency: 10 });
        await advance(delay - 40);
        take();
        drive.command('stop');
        await advance(2000);
        const place = take().indexOf(stopFrame);
        if (startsBetween) expect(place).toBe(0);
        else expect(place).toBeGreaterThanOrEqual(0);
      }
    }
  });

  test('shutdown does not hang on a dead drive', async () => {
    const { all, sim, until, clock } = await rig({ model: 'vc8000', timeoutMs: 10_000 });
    sim.unplug();
    const start = clock.now();
    await until(all.close());
    expect(clock.now() - start).toBeLessThan(6100);
  });
});
