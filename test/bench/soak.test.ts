import { expect, test } from 'vitest';
import { AxisWatch } from '../../bench/soak/invariants.js';
import { enabledRig, LIMITS } from '../support/rig.js';

test("the soak's watch passes a real move, and finds each kind of fault that is planted in it", async () => {
  const { x, must } = await enabledRig();
  const start = x.cycle;
  await must('move', { position: 100 });
  const check = (bounds = {}, flags = {}, change = (_trace) => {}) => {
    const trace = x.traceAfter(start);
    change(trace);
    const watch = Object.assign(
      new AxisWatch({ ...LIMITS, count: 0.001, ...bounds }),
      { isGuarded: true },
      flags,
    );
    return watch.check(trace)[0]?.split(':')[0];
  };
  expect(check()).toBeUndefined();
  expect(check({ velocity: 299 })).toMatch(/too fast|a jump/);
  expect(check({ acceleration: 2999 })).toBe('too much acceleration');
  expect(check({ max: 99 })).toBe('past a soft limit');
  expect(check({}, { isLeftAlone: true })).toBe('an unasked start');
  const jump = (trace) => {
    trace.commandPosition[50] += 0.4;
  };
  expect(check({}, { isGuarded: false }, jump)).toBe('a jump');
  const snatch = (trace) => {
    trace.velocity[50] += 20;
  };
  expect(check({}, {}, snatch)).toBe('a leap of the motor');
});
