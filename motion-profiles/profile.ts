import type { Extent, Piece, Profile, State } from './types.js';
import { refuse } from './validate.js';

/** The distance covered in `time` at constant jerk. A negative time looks back. */
export function travel(velocity: number, acceleration: number, jerk: number, time: number): number {
  return time * (velocity + time * (acceleration / 2 + (time * jerk) / 6));
}

export function advance(state: State, jerk: number, time: number): State {
  return {
    position: state.position + travel(state.velocity, state.acceleration, jerk, time),
    velocity: state.velocity + time * (state.acceleration + (time * jerk) / 2),
    acceleration: state.acceleration + time * jerk,
  };
}

function startsAtRest(piece: Piece): boolean {
  return piece.velocity === 0 && piece.acceleration === 0;
}

/** The times from `state` at which the velocity is zero. Those that do not exist are NaN or infinite. */
export function turningTimes(
  { velocity, acceleration }: Omit<State, 'position'>,
  jerk: number,
): [number, number] {
  const root = Math.sqrt(acceleration * acceleration - 2 * jerk * velocity);
  const sum = -(acceleration + (acceleration < 0 ? -root : root));
  return [sum / jerk, (2 * velocity) / sum];
}

export class PiecewiseProfile implements Profile {
  constructor(
    private readonly from: State,
    readonly pieces: readonly Piece[],
    readonly duration: number,
    readonly end: State,
  ) {}

  at(time: number): State {
    if (time >= this.duration) {
      const { position, velocity } = this.end;
      const beyond = velocity === 0 ? 0 : velocity * (time - this.duration);
      return { position: position + beyond, velocity, acceleration: 0 };
    }
    if (time <= 0) return { ...this.from };
    if (!(time > 0)) refuse('time', 'a number', time);

    const index = this.indexAt(time);
    const piece = this.pieces[index] as Piece;
    const elapsed = time - piece.start;
    const isLeavingRest = startsAtRest(piece) && elapsed < piece.duration / 2;
    if (elapsed === 0 || isLeavingRest) return advance(piece, piece.jerk, elapsed);
    // Looking back from the piece's end keeps a sample's rounding error in proportion to what is left of the
    // move, so that a new plan from the sample finds the same way to the target.
    return advance(this.stateAfter(index), piece.jerk, Math.min(0, elapsed - piece.duration));
  }

  extent(): Extent {
    let min = Math.min(this.from.position, this.end.position);
    let max = Math.max(this.from.position, this.end.position);
    const include = ({ position }: State): void => {
      min = Math.min(min, position);
      max = Math.max(max, position);
    };
    this.pieces.forEach((piece, index) => {
      include(piece);
      if (startsAtRest(piece)) return;
      const after = this.stateAfter(index);
      for (const time of turningTimes(after, piece.jerk)) {
        if (time < 0 && time > -piece.duration) include(advance(after, piece.jerk, time));
      }
    });
    return { min, max };
  }

  private stateAfter(index: number): State {
    return this.pieces[index + 1] ?? this.end;
  }

  private indexAt(time: number): number {
    let low = 0;
    let high = this.pieces.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.pieces[middle] as Piece).start <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
