import type { Channel } from '../bus/channel.js';
import type { Frame } from './frame.js';
import type { Trace } from './status.js';
import { TORQUE_SCALE } from './tasks/torque.js';

/** The recorded cycles after `afterCycle`, in the axis's unit. A rotary axis's positions are not wrapped. */
export function readTrace(channel: Channel, frame: Frame, afterCycle: number, limit?: number): Trace {
  const samples = channel.samplesAfter(Math.max(0, afterCycle), limit);
  const positions = (counts: number[]): number[] =>
    counts.map((value, row) => frame.toUnwrapped(value, samples.cycle[row]));
  const rates = (counts: number[]): number[] => counts.map((value) => frame.toUnits(value));
  return {
    ...samples,
    cycleUs: channel.bus.cycleUs,
    commandPosition: positions(samples.commandPosition),
    commandVelocity: rates(samples.commandVelocity),
    commandAcceleration: rates(samples.commandAcceleration),
    position: positions(samples.position),
    velocity: rates(samples.velocity),
    torque: samples.torque.map((torque) => toPercent(frame, torque)),
  };
}

export function toPercent(frame: Frame, torque: number): number {
  return (torque * Math.sign(frame.scale)) / TORQUE_SCALE + 0;
}
