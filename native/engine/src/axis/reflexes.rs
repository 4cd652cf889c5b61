//! Reactions that cannot wait for the planning side.

use super::{Axis, Flight, TorqueRamp};
use crate::coupling::{Bond, Follow};
use crate::curve::State;
use crate::messages::{Source, StopReason, Trip};
use crate::stop_ramp::{rest_position, stop_ramp};

const NEGATIVE_LIMIT_SWITCH: u32 = 0x1;
const POSITIVE_LIMIT_SWITCH: u32 = 0x2;
const CYCLIC_VELOCITY_MODE: i8 = 9;
/// From a position being sampled to the drive acting on our answer to it, with room to spare.
const REACTION_CYCLES: f64 = 8.0;

impl Axis {
    /// Brings the axis to rest with its torque on: by the stop ramp, or by Halt where the drive moves it.
    pub fn stop(&mut self, reason: StopReason) {
        if self.is_bound() {
            return self.stop_through_leader(reason);
        }
        let is_upsetting =
            !matches!(reason, StopReason::Requested | StopReason::Partner | StopReason::TableEnded);
        if is_upsetting {
            self.pass_on(StopReason::Partner);
        }
        (self.epoch, self.stop_reason, self.hold_until) = (self.epoch.wrapping_add(1), reason, None);
        self.torque = TorqueRamp::default();
        if self.flight.is_some() {
            self.drive.doubt_stillness();
        }
        if self.flight.is_some_and(|flight| flight.ignores_halt) {
            let velocity = self.drive.feedback.velocity.clamp(-self.limits.velocity, self.limits.velocity);
            self.state = State { position: self.actual(), velocity, acceleration: 0.0 };
            (self.source, self.flight, self.mode_change) =
                (Source::Velocity, None, Some(CYCLIC_VELOCITY_MODE));
            self.start_ramp();
        } else if self.source == Source::Drive {
            (self.flight, self.set_point, self.power.halted) = (None, None, true);
        } else if self.leader().is_some() || !self.ramping && !self.curve.is_finished() {
            self.start_ramp();
        }
    }

    pub fn stop_for(&mut self, reason: StopReason, culprit: usize) {
        // The first cause stands, and a member that keeps calling does not keep the epoch rising.
        if !self.ramping || self.stop_reason == StopReason::Requested && reason != StopReason::Requested {
            self.culprit = culprit;
            self.stop(reason);
        }
    }

    fn stop_through_leader(&mut self, reason: StopReason) {
        self.stop_reason = reason;
        self.pass_on(if reason == StopReason::Tripped { StopReason::Partner } else { reason });
        self.coupling.link.iter_mut().for_each(|link| link.releasing |= link.bond == Bond::Path);
    }

    /// The planning side is silent. Whoever follows a command comes to rest with it.
    pub fn stop_unattended(&mut self) {
        match self.following() {
            Some((_, Follow::Command)) if !self.has_own_motion() => {}
            Some(_) => self.stop(StopReason::PlannerSilent),
            None => self.stop_if_moving(StopReason::PlannerSilent),
        }
    }

    pub(super) fn start_ramp(&mut self) {
        self.coupling.release();
        self.curve.replace(self.cycle, &stop_ramp(self.state, &self.ramp_limits));
        self.ramping = true;
    }

    /// Stops the axis unless it is at rest or on its way there.
    fn stop_if_moving(&mut self, reason: StopReason) {
        if (self.is_moving() || self.leader().is_some()) && !self.ramping {
            self.stop(reason);
        }
    }

    /// Ramps to rest, then removes the torque.
    pub fn wind_down(&mut self, trip: Trip) {
        if self.power.trip.is_none() {
            self.stop(StopReason::Tripped);
            self.power.wind_down(trip, self.drive.is_enabled());
        }
    }

    /// Drops every plan and leaves the stop to the drive.
    pub(super) fn trip(&mut self, trip: Trip) {
        if self.power.trip.is_none() {
            (self.epoch, self.stop_reason) = (self.epoch.wrapping_add(1), StopReason::Tripped);
        }
        self.pass_on(StopReason::Partner);
        self.drop_plans();
        self.power.cut(trip);
    }

    pub(super) fn check_gap(&mut self, cycle: u64) {
        if self.is_moving() && self.drive.gap_before(cycle) > self.max_missed_cycles {
            let unanswered = self.drive.presence.unanswered > self.max_missed_cycles;
            self.trip(if unanswered { Trip::DeviceLost } else { Trip::MissedCycles });
        }
    }

    /// Looks at the step that `cycle` is about to make, while the last one can still be the start of a stop.
    pub(super) fn run_reflexes_before(&mut self, cycle: u64, coupled: State) {
        let follows = self.leader().is_some();
        if !follows && !self.is_moving() {
            return;
        }
        // A follower that stood still through a gap must not be sent all that its leader did meanwhile.
        self.check_gap(cycle);
        let next = self.curve.at(cycle) + if self.leader().is_some() { coupled } else { State::default() };
        let longest_step =
            1.01 * self.limits.velocity * cycle.saturating_sub(self.cycle) as f64 * self.period + 1.0;
        let step = (next.position - self.state.position).abs();
        let is_too_long = step.is_nan() || step > longest_step;
        if self.is_outrun(next, is_too_long) {
            self.stop(StopReason::Outrun);
        } else if is_too_long {
            self.trip(Trip::Overspeed);
        } else if self.hold_until.is_some_and(|deadline| cycle > deadline) {
            self.stop_if_moving(StopReason::HoldExpired);
        } else if self.runs_into_limit_switch(&next) {
            self.stop_if_moving(StopReason::LimitSwitch);
        } else if self.nears_soft_limit(next) {
            self.stop_if_moving(StopReason::SoftLimit);
        } else if self.flight.is_some() && self.drive.feedback.velocity.abs() > self.runaway_speed() {
            self.stop_if_moving(StopReason::TooFast);
        }
    }

    /// Looks at what the drive answered.
    pub(super) fn run_reflexes_after(&mut self, was_enabled: bool) {
        if self.is_lost() {
            self.trip(Trip::DeviceLost);
        } else if self.drive.has_fault() {
            self.trip(Trip::DriveFault);
        } else if was_enabled && !self.drive.is_enabled() && self.power.demands_torque() {
            // Left at Enable Operation, some drives would switch on again by themselves.
            self.trip(Trip::DriveDisabled);
        } else if self.power.is_halt_overdue() {
            self.trip(Trip::HaltIgnored);
        } else if self.lags_too_far() {
            self.trip(Trip::FollowingError);
        }
    }

    /// Leaves room for overshoot, and for the steps of a velocity that is taken from whole counts.
    fn runaway_speed(&self) -> f64 {
        1.25 * self.limits.velocity + 2.0 / self.period
    }

    fn lags_too_far(&self) -> bool {
        let follows_curve = self.source == Source::Position
            && self.drive.presence.fresh
            && self.drive.is_enabled()
            && self.power.demands_torque();
        let lag = self.state.position - self.actual();
        // A drive may stop on its limit switch harder than our ramp does, which is no reason to take its torque.
        follows_curve
            && !self.is_switch_in_way(lag)
            && self.guards.following_error.is_some_and(|most| lag.abs() > most)
    }

    fn runs_into_limit_switch(&self, next: &State) -> bool {
        // A load can pull a drive against its torque, so real motion counts before the announced direction.
        let measured = self.drive.feedback.velocity;
        let clearly_moves = measured.abs() > 0.01 * self.limits.velocity;
        let direction = self
            .flight
            .map_or(next.velocity, |flight| if clearly_moves { measured } else { flight.direction });
        self.is_switch_in_way(direction)
    }

    fn is_switch_in_way(&self, direction: f64) -> bool {
        let pressed = self.drive.feedback.digital_inputs & self.guards.limit_switches;
        // Less than a count, or a count a second, is rounding at the start or the end of a plan.
        direction >= 1.0 && pressed & POSITIVE_LIMIT_SWITCH != 0
            || direction <= -1.0 && pressed & NEGATIVE_LIMIT_SWITCH != 0
    }

    /// Plans that end at rest were checked when they were made; this watches the motion that has no end.
    fn nears_soft_limit(&self, next: State) -> bool {
        match (self.source, self.flight) {
            // A leader may stop just on the follower's limit, and rounding must not decide that case.
            (Source::Position, _) if self.coupling.bond() == Some(Bond::Free) => {
                self.would_overrun(State { position: next.position - 0.1f64.copysign(next.velocity), ..next })
            }
            (Source::Position, _) => self.curve.is_endless_after(self.cycle) && self.would_overrun(next),
            // The curve's position is only the integral of what was sent, so the actual one counts.
            (Source::Velocity, _) => {
                let position = self.actual() + next.velocity * REACTION_CYCLES * self.period;
                self.would_overrun(State { position, ..next })
            }
            (Source::Drive, Some(flight)) if self.set_point.is_none() => self.flight_would_overrun(flight),
            (Source::Drive, _) => false,
        }
    }

    /// What the drive does in the cycles until it hears of a stop is not known, so the worse of two guesses counts.
    fn flight_would_overrun(&self, flight: Flight) -> bool {
        let delay = REACTION_CYCLES * self.period;
        let overruns_at = |velocity: f64| {
            self.would_overrun(State {
                position: self.actual() + velocity * delay,
                velocity,
                acceleration: 0.0,
            })
        };
        let measured = self.drive.feedback.velocity;
        let gaining = self.drive.acceleration * measured > 0.0;
        let as_so_far = measured + if gaining { self.drive.acceleration * delay } else { 0.0 };
        // A torque has no target velocity at which it would stop gaining.
        let to_gain = if flight.velocity == 0.0 { f64::INFINITY } else { (flight.velocity - measured).abs() };
        let as_told = measured + flight.direction * to_gain.min(self.limits.acceleration * delay);
        // A motor that only dithers on the limit must be able to leave it.
        overruns_at(as_told) || self.drive.still_cycles == 0 && overruns_at(as_so_far)
    }

    fn would_overrun(&self, state: State) -> bool {
        if self.guards.min.is_none() && self.guards.max.is_none() {
            return false;
        }
        let rest = rest_position(state, &self.ramp_limits);
        let outward = rest - state.position;
        outward > 0.0 && self.guards.max.is_some_and(|max| rest > max)
            || outward < 0.0 && self.guards.min.is_some_and(|min| rest < min)
    }
}
