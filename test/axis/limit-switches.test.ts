/** The drive stops on a limit switch harder than axisd's ramp does, so the command comes to rest beyond the motor. */
import { describe, expect, it } from 'vitest';
import { machine } from '../coupling/support.js';
import { table } from '../group/support.js';
import { enabledRig, LIMITS, peak } from '../support/rig.js';

const onSwitch = { limits: LIMITS, simulation: { positiveLimit: 50 } };

/** The axis must have hit its switch at speed, and have left it no harder than it was told to. */
function expectGentleWayOff(axis) {
  const { commandPosition, position, velocity } = axis.trace(5);
  expect(peak(commandPosition) - peak(position)).toBeGreaterThan(5);
  const gains = velocity.slice(1).map((now, row) => Math.max(0, Math.abs(now) - Math.abs(velocity[row])));
  expect(peak(gains) * 1000).toBeLessThan(2 * LIMITS.acceleration);
  expect(axis.status()).toMatchObject({ state: 'standstill', position: expect.closeTo(10, 1) });
}

describe('an axis leaves its limit switch gently', () => {
  it.each(['stop', 'halt'])('after a %s that ran into it', async (kind) => {
    const { x, advance, run, must } = await enabledRig(onSwitch);
    x.command('move', { position: 400 });
    await advance(0.21);
    await run(kind);
    expect(x.status().commandPosition).toBeCloseTo(x.status().position, 1);
    await must('move', { position: 10 });
    expectGentleWayOff(x);
  });

  it('after the ramp for a soft limit ran into it', async () => {
    const { x, advance, must } = await enabledRig({ ...onSwitch, limits: { ...LIMITS, max: 62 } });
    x.command('velocity', { velocity: 300, mode: 'csp' });
    await advance(1);
    await must('move', { position: 10 });
    expectGentleWayOff(x);
  });

  it.each([0.005, 0.1, 0.17, 0.2, 1])('when told to %f s after a jog was let go before it', async (delay) => {
    const { controller, x, advance, must } = await enabledRig(onSwitch);
    const jog = x.command('jog', { velocity: 300 });
    await advance(0.21);
    controller.commands.release(jog.id);
    await advance(delay);
    await must('move', { position: 10 });
    expectGentleWayOff(x);
  });

  it('after a path ran into it', async () => {
    const { x, group, finish, must, advance } = await table({ x: onSwitch });
    const path = await group.path({ velocity: 300, segments: [{ line: { x: 400 } }] });
    expect((await finish(path)).error?.code).toBe('limit-switch');
    await advance(1);
    expect(x.status().commandPosition).toBeCloseTo(x.status().position, 1);
    await must('move', { position: 10 });
    expectGentleWayOff(x);
  });

  it('as a gantry, after a stop that ran into it', async () => {
    const { controller, send, advance, must } = await machine(
      { x: onSwitch, y: onSwitch },
      { gantries: { g: { axes: ['x', 'y'], maxSkew: 1 } } },
    );
    send('g', 'move', { position: 400 });
    await advance(0.21);
    await must('g', 'stop');
    await must('g', 'move', { position: 10 });
    expectGentleWayOff(controller.axis('g'));
  });
});

it('a follower of the command ends in step with a leader that its limit switch held', async () => {
  const { send, advance, must, status } = await machine({ x: onSwitch, y: {} });
  await must('y', 'gear', { leader: 'x', numerator: 1 });
  send('x', 'move', { position: 400 });
  await advance(0.21);
  await must('x', 'stop');
  expect(status('x').switches.positiveLimit).toBe(true);
  expect(status('y').commandPosition).toBeCloseTo(status('x').position, 1);
});
