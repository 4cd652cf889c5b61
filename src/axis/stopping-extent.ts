import { type Extent, type Limits, type Piece, planVelocity } from '../../motion-profiles/index.js';
import { turningTimes } from '../../motion-profiles/profile.js';
import type { Curve } from '../bus/channel.js';

/**
 * How far the axis can get if it may be stopped, at these limits, at any time of the curve from `since` on.
 * A stop eases off its braking, so in a turn it goes further than the curve itself.
 */
export function stoppingExtent(curve: Curve, limits: Limits, since = 0): Extent {
  const later = curve.pieces
    .flatMap((piece) => [0, ...easingTimes(piece, limits.jerk)].map((time) => piece.start + time))
    .filter((time) => time > since);
  const stops = [since, ...later, curve.duration].map((time) =>
    planVelocity({ from: curve.at(time), to: { velocity: 0 }, limits }).extent(),
  );
  return { min: Math.min(...stops.map(({ min }) => min)), max: Math.max(...stops.map(({ max }) => max)) };
}

/** The times in a piece from which easing off at `fullJerk` ends at rest. A stop goes furthest from there. */
function easingTimes({ velocity, acceleration, jerk, duration }: Piece, fullJerk: number): number[] {
  // For either sign of the acceleration, v ± a² / (2 fullJerk) = 0 is a quadratic in time.
  return [fullJerk, -fullJerk]
    .flatMap((easing) => {
      const constant = (velocity + acceleration ** 2 / (2 * easing)) / (1 + jerk / easing);
      return turningTimes({ velocity: constant, acceleration }, jerk);
    })
    .filter((time) => time > 0 && time < duration);
}
