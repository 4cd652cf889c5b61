/** A soft limit is passed, if at all, when a command comes in just the wrong cycle, so these try every cycle. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { machine } from '../coupling/support.js';
import { LIMITS, refusal } from '../support/rig.js';
import { SEED, SEQUENCES } from '../support/sequences.js';

const PERIOD = 0.001;
const limits = { ...LIMITS, max: 10 };

async function bench(others = {}) {
  const made = await machine({ x: { limits }, ...others });
  const { must, send, advance, now, since, status } = made;
  return {
    ...made,
    /** Plays `act` from rest at `start`, stops, and returns how far from 0 the command got. */
    async reach(start, act) {
      await must('x', 'override', { percent: 100 });
      await must('x', 'move', { position: start });
      const from = now();
      await act();
      await must('x', 'stop');
      return Math.max(...since('x', from).commandPosition.map(Math.abs));
    },
    async run(kind, request, cycles) {
      refusal(() => send('x', kind, request));
      await advance(cycles * PERIOD);
    },
    /** Waits for the cycle of a turn from which a stop at this jerk goes furthest. */
    async awaitTurn(jerk) {
      const isTurning = () => {
        const { commandVelocity: velocity, commandAcceleration: acceleration } = since('x', now() - 1);
        return velocity[0] + (acceleration[0] * Math.abs(acceleration[0])) / (2 * jerk) >= 0;
      };
      while (status('x').state !== 'standstill' && !isTurning()) await advance(PERIOD);
    },
  };
}

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, place) => first + place);

describe('a velocity that is about to brake for a soft limit', () => {
  it.each([
    ['halt', {}],
    ['move', { position: -10 }],
    ['move', { position: 5 }],
    ['jog', { velocity: 100 }],
    ['velocity', { velocity: 0, mode: 'csp' }],
    ['override', { percent: 0 }],
  ])('stays inside it when %s %j takes over', async (kind, request) => {
    const { reach, run } = await bench();
    for (const sign of [-1, 1]) {
      const reached = [];
      for (const delay of range(28, 44)) {
        const act = async () => {
          await run('velocity', { velocity: sign * 178, mode: 'csp' }, delay);
          await run(kind, request, 150);
        };
        reached.push(await reach(sign * 3.883, act));
      }
      expect(Math.max(...reached)).toBeLessThanOrEqual(10);
      expect(Math.max(...reached)).toBeGreaterThan(9.5);
    }
  });

  it('stays inside it when it was left running by a gear, and is halted', async () => {
    const { reach, run, must, send, advance } = await bench({ y: {} });
    for (const delay of range(1, 25)) {
      const act = async () => {
        await must('x', 'gear', { leader: 'y', numerator: 1 });
        send('y', 'velocity', { velocity: -100, mode: 'csp' });
        await advance(0.085);
        await run('uncouple', { keepVelocity: true }, delay);
        await run('halt', {}, 100);
        await must('y', 'stop');
      };
      expect(await reach(0, act)).toBeLessThanOrEqual(10);
    }
  });
});

describe('a gentle turn just short of a soft limit', () => {
  it('can be stopped inside it', async () => {
    const { reach, run, awaitTurn } = await bench();
    const reached = [];
    for (const delay of range(45, 75)) {
      const act = async () => {
        await run('move', { position: -10 }, delay);
        await run('move', { position: 0, acceleration: 2400 }, 10);
        await awaitTurn(limits.jerk);
      };
      reached.push(await reach(4, act));
    }
    expect(Math.max(...reached)).toBeLessThanOrEqual(10);
    expect(Math.max(...reached)).toBeGreaterThan(9.9);
  });

  it('takes no follower whose gentler stop would pass it', async () => {
    const { reach, run, awaitTurn, refused, must, advance } = await bench({
      y: { limits: { velocity: 300, acceleration: 1500, jerk: 15_000 } },
    });
    const outcomes = new Set();
    for (const start of range(70, 110).map((step) => step / 20)) {
      const act = async () => {
        const gentle = { acceleration: 900, jerk: 15_000 };
        await run('velocity', { velocity: -100, mode: 'csp', ...gentle }, 100);
        await run('move', { position: 9, ...gentle }, 5);
        outcomes.add(refused('y', 'gear', { leader: 'x', numerator: 1 })?.code);
        await advance(0.01);
        await awaitTurn(gentle.jerk);
      };
      expect(await reach(start, act)).toBeLessThanOrEqual(10);
      await must('y', 'stop');
    }
    expect(outcomes).toEqual(new Set([undefined, 'wrong-state']));
  });
});

it('no sequence of takeovers near the soft limits passes one', async () => {
  const { reach, run } = await bench();
  const between = (min, max) => fc.integer({ min, max });
  const rates = { acceleration: between(1000, 3000), jerk: between(12_000, 60_000) };
  const command = (kind, required = {}, optional = {}) =>
    fc.tuple(
      fc.constant(kind),
      fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true }),
      fc.oneof(between(1, 6), between(1, 110)),
    );
  const step = fc.oneof(
    command(
      'move',
      { position: fc.oneof(fc.constantFrom(-10, 10), between(-10, 10)) },
      { ...rates, velocity: between(60, 300), buffer: fc.constantFrom('queue', 'blend') },
    ),
    command('velocity', { velocity: between(-300, 300), mode: fc.constant('csp') }, rates),
    command('jog', { velocity: between(-300, 300) }, { step: between(1, 5) }),
    command('override', { percent: fc.constantFrom(0, 30, 100) }),
    command('halt'),
  );
  const check = async (start, steps) => {
    const act = async () => {
      for (const [kind, request, delay] of steps) await run(kind, request, delay);
    };
    expect(await reach(start, act)).toBeLessThanOrEqual(10);
  };
  await fc.assert(fc.asyncProperty(between(-10, 10), fc.array(step, { minLength: 4, maxLength: 6 }), check), {
    seed: SEED,
    numRuns: SEQUENCES,
    unbiased: true,
  });
}, 120_000);
