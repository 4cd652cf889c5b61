//! A piecewise polynomial of bus time, and the rule for replacing its future.

use std::collections::VecDeque;
use std::ops::{Add, Sub};

use crate::config::Limits;

/// The most pieces that one axis holds at a time.
pub const MAX_PIECES: usize = 256;

/// Position and its first two derivatives, in counts and seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct State {
    pub position: f64,
    pub velocity: f64,
    pub acceleration: f64,
}

impl State {
    pub fn at_rest(position: f64) -> Self {
        Self { position, ..Self::default() }
    }

    pub fn times(self, factor: f64) -> Self {
        Self {
            position: self.position * factor,
            velocity: self.velocity * factor,
            acceleration: self.acceleration * factor,
        }
    }

    /// But for rounding.
    pub fn is_at_rest(&self) -> bool {
        self.velocity.abs() < 1e-3 && self.acceleration.abs() < 1.0
    }

    /// Equal but for rounding. False when either holds a NaN.
    fn joins(&self, other: &Self, limits: &Limits) -> bool {
        (self.position - other.position).abs() <= 0.01 + 1e-14 * self.position.abs()
            && (self.velocity - other.velocity).abs() <= 1e-6 * limits.velocity
            && (self.acceleration - other.acceleration).abs() <= 1e-6 * limits.acceleration
    }
}

impl Add for State {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            position: self.position + other.position,
            velocity: self.velocity + other.velocity,
            acceleration: self.acceleration + other.acceleration,
        }
    }
}

impl Sub for State {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other.times(-1.0)
    }
}

/// One polynomial. It lasts until the next piece starts; the last one lasts for ever.
#[derive(Clone, Copy, Debug, Default)]
pub struct Piece {
    /// Seconds after the cycle at which its plan is spliced in.
    pub start: f64,
    /// Of the seconds since `start`, lowest power first.
    pub coefficients: [f64; 6],
}

impl Piece {
    pub(crate) fn cubic(start: f64, from: State, jerk: f64) -> Self {
        Self {
            start,
            coefficients: [from.position, from.velocity, from.acceleration / 2.0, jerk / 6.0, 0.0, 0.0],
        }
    }

    pub(crate) fn after(&self, seconds: f64) -> State {
        let (mut position, mut velocity, mut half_acceleration) = (0.0, 0.0, 0.0);
        for coefficient in self.coefficients.iter().rev() {
            half_acceleration = half_acceleration * seconds + velocity;
            velocity = velocity * seconds + position;
            position = position * seconds + coefficient;
        }
        State { position, velocity, acceleration: 2.0 * half_acceleration }
    }

    pub(crate) fn with_velocity_added(mut self, velocity: f64) -> Self {
        self.coefficients[0] += velocity * self.start;
        self.coefficients[1] += velocity;
        self
    }

    fn has_no_powers_from(&self, power: usize) -> bool {
        self.coefficients.iter().skip(power).all(|coefficient| *coefficient == 0.0)
    }
}

/// What became of a splice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SpliceOutcome {
    /// The plan will play.
    #[default]
    Accepted = 0,
    /// Its cycle had passed. Plan again for a later one.
    Late = 1,
    /// The axis was stopped since the plan was made, or takes no curves now.
    Stale = 2,
    /// It would jump, does not end at a steady velocity, or has too many pieces.
    Invalid = 3,
}

#[derive(Clone, Copy)]
struct Placed {
    /// Time is kept as whole cycles plus seconds, so that it is as exact after a year as at the start.
    cycle: u64,
    piece: Piece,
}

impl Placed {
    fn age_at(&self, cycle: u64, period: f64) -> f64 {
        cycle.wrapping_sub(self.cycle) as i64 as f64 * period - self.piece.start
    }
}

pub(crate) struct Curve {
    current: Placed,
    /// Never grows past its first capacity.
    coming: VecDeque<Placed>,
    /// The cycle in which a waiting plan takes over from one that had no end.
    endless_until: u64,
    period: f64,
}

impl Curve {
    pub fn new(period: f64) -> Self {
        Self {
            current: Placed { cycle: 0, piece: Piece::default() },
            coming: VecDeque::with_capacity(MAX_PIECES),
            endless_until: 0,
            period,
        }
    }

    /// Drops every plan and rests at `position`.
    pub fn hold(&mut self, position: f64) {
        self.coming.clear();
        self.endless_until = 0;
        self.current.piece = Piece::cubic(0.0, State::at_rest(position), 0.0);
    }

    /// Drops every plan and plays `pieces` from `cycle`. For the engine's own ramp, which needs no check.
    pub fn replace(&mut self, cycle: u64, pieces: &[Piece; 4]) {
        let [first, rest @ ..] = pieces.map(|piece| Placed { cycle, piece });
        (self.current, self.endless_until) = (first, 0);
        self.coming.clear();
        self.coming.extend(rest);
    }

    /// Replaces what comes after `cycle`, unless the command would jump there or anywhere later.
    pub fn splice(&mut self, cycle: u64, pieces: &[Piece], limits: &Limits) -> SpliceOutcome {
        let kept = self.started_by(cycle);
        let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else {
            return SpliceOutcome::Invalid;
        };
        let sound = kept + pieces.len() <= MAX_PIECES
            && first.start == 0.0
            && last.has_no_powers_from(2)
            && first.after(0.0).joins(&self.at(cycle), limits)
            && pieces.iter().zip(pieces.iter().skip(1)).all(|(piece, next)| {
                next.start >= piece.start
                    && piece.after(next.start - piece.start).joins(&next.after(0.0), limits)
            });
        if !sound {
            return SpliceOutcome::Invalid;
        }
        self.endless_until = if self.is_endless() { cycle } else { self.endless_until.min(cycle) };
        self.coming.truncate(kept);
        self.coming.extend(pieces.iter().map(|&piece| Placed { cycle, piece }));
        SpliceOutcome::Accepted
    }

    /// The state at a cycle that is not before the last one passed to [`Self::advance`].
    pub fn at(&self, cycle: u64) -> State {
        let latest = self.started_by(cycle).checked_sub(1).and_then(|place| self.coming.get(place));
        let placed = latest.unwrap_or(&self.current);
        placed.piece.after(placed.age_at(cycle, self.period))
    }

    /// Forgets the pieces that are over by `cycle`.
    pub fn advance(&mut self, cycle: u64) {
        let over = self.started_by(cycle);
        self.current = self.coming.drain(..over).next_back().unwrap_or(self.current);
    }

    /// At rest now, with nothing to come.
    pub fn is_finished(&self) -> bool {
        self.coming.is_empty() && self.current.piece.has_no_powers_from(1)
    }

    /// The velocity that it will keep for ever, once it has reached it.
    pub fn steady_velocity(&self) -> Option<f64> {
        let piece = &self.current.piece;
        (self.coming.is_empty() && piece.has_no_powers_from(2)).then_some(piece.coefficients[1])
    }

    /// Whether what plays after `cycle` is a plan with no end, or leads into one.
    pub fn is_endless_after(&self, cycle: u64) -> bool {
        cycle < self.endless_until || self.is_endless()
    }

    /// Left to itself it would never come to rest.
    fn is_endless(&self) -> bool {
        !self.coming.back().unwrap_or(&self.current).piece.has_no_powers_from(1)
    }

    fn started_by(&self, cycle: u64) -> usize {
        self.coming.iter().take_while(|placed| placed.age_at(cycle, self.period) >= 0.0).count()
    }
}
