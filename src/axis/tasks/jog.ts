import { type Profile, planMove, planVelocity } from '../../../motion-profiles/index.js';
import { checkRange } from '../../commands/check-range.js';
import type { Command } from '../../commands/command.js';
import { AxisdError } from '../../errors.js';
import type { Task } from '../activity.js';
import { checkRate, requireRoom, topSpeed } from '../checks.js';
import type { ParsedRequest } from '../requests.js';
import type { Servo } from '../servo.js';
import type { SplicePoint } from '../trajectory.js';

const HOLD_MS = 250;
/** A renewal must reach the engine before the deadline, or it would be confirmed and yet do nothing. */
const RENEWAL_CYCLES = 2;

export function jogTask(servo: Servo, command: Command, request: ParsedRequest<'jog'>): Task {
  const { config, frame, bus, channel, trajectory, reference } = servo;
  const asked =
    checkRate('velocity', Math.abs(request.velocity), config.limits.velocity) * config.countsPerUnit;
  const direction = Math.sign(request.velocity * frame.scale);
  const step =
    request.step === undefined
      ? Infinity
      : checkRange(
          'step',
          request.step,
          1 / config.countsPerUnit,
          2 ** 31 / config.countsPerUnit,
          config.unit,
        ) * config.countsPerUnit;
  requireRoom(servo, direction);

  let deadline = bus.cycle + bus.cyclesIn(HOLD_MS);
  const isHeld = (): boolean => command.hold !== undefined && bus.cycle + RENEWAL_CYCLES <= deadline;
  command.hold = {
    renew() {
      bus.poll();
      if (!isHeld()) throw new AxisdError('wrong-state', 'The jog has begun to stop; start a new one');
      deadline = bus.cycle + bus.cyclesIn(HOLD_MS);
      channel.order({ kind: 'renew', until: deadline });
    },
    release() {
      command.hold = undefined;
      channel.stop();
    },
  };

  const plan = ({ from, origin }: SplicePoint): Profile | undefined => {
    if (!isHeld()) return undefined;
    const limits = { ...servo.limits, velocity: Math.min(asked, topSpeed(servo)) };
    const softLimit = direction > 0 ? reference.travel.max : reference.travel.min;
    const distance = Math.min(step, direction * (softLimit - origin));
    if (distance === Infinity)
      return planVelocity({ from, to: { velocity: direction * limits.velocity }, limits });
    return distance > 0
      ? planMove({ from, to: { position: direction * distance }, limits })
      : trajectory.toRest(from);
  };

  return {
    kind: 'motion',
    state: step === Infinity ? 'continuousMotion' : 'discreteMotion',
    async run({ signal }) {
      await servo.enter('csp', signal);
      const playing = await trajectory.play(plan, signal, () => deadline);
      await bus.until(() => !channel.moving || playing?.epoch !== channel.get('epoch'), { signal });
      command.hold = undefined;
      await servo.hold(signal);
    },
  };
}
