//! Every cycle of the recent past, written by the cycle and read at any time without a lock.

use std::sync::atomic::{AtomicU64, Ordering, fence};

use crate::config::Period;
use crate::realtime::Region;

/// How far back the recorder reaches.
pub const RECORDED_SECONDS: u64 = 12;
/// Further room, so that the oldest samples are not overwritten while they are being read.
const READING_MS: u64 = 250;
const WORDS: usize = 6;

/// One axis in one cycle, in counts as the drive knows them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Sample {
    pub cycle: u64,
    /// 607Ah as sent, without its wraps.
    pub command: i64,
    pub command_velocity: f64,
    pub command_acceleration: f64,
    /// 6064h without its wraps.
    pub counts: i64,
    pub velocity: f32,
    pub digital_inputs: u32,
    pub controlword: u16,
    pub statusword: u16,
    pub torque: i16,
    /// The drive answered in this cycle.
    pub fresh: bool,
}

impl Sample {
    fn pack(&self) -> [u64; WORDS] {
        let halves = [self.controlword, self.statusword, self.torque as u16, self.fresh.into()];
        [
            self.command as u64,
            self.command_velocity.to_bits(),
            self.command_acceleration.to_bits(),
            self.counts as u64,
            u64::from(self.velocity.to_bits()) << 32 | u64::from(self.digital_inputs),
            halves.iter().fold(0, |word, half| word << 16 | u64::from(*half)),
        ]
    }

    fn unpack(cycle: u64, [command, velocity, acceleration, counts, pair, halves]: [u64; WORDS]) -> Self {
        Self {
            cycle,
            command: command as i64,
            command_velocity: f64::from_bits(velocity),
            command_acceleration: f64::from_bits(acceleration),
            counts: counts as i64,
            velocity: f32::from_bits((pair >> 32) as u32),
            digital_inputs: pair as u32,
            controlword: (halves >> 48) as u16,
            statusword: (halves >> 32) as u16,
            torque: (halves >> 16) as i16,
            fresh: halves & 1 != 0,
        }
    }
}

/// A ring of rows, one row a cycle and one cell an axis, guarded like a sequence lock.
pub(crate) struct Recorder {
    cells: Box<[[AtomicU64; WORDS]]>,
    /// The cycle of each row.
    cycles: Box<[AtomicU64]>,
    axes: usize,
    rows: u64,
    written: AtomicU64,
}

impl Recorder {
    pub fn new(axes: usize, period: Period) -> Self {
        let rows = period.cycles_in_ms(RECORDED_SECONDS * 1000 + READING_MS);
        let cells = std::iter::repeat_with(Default::default).take(rows as usize * axes).collect();
        let cycles = std::iter::repeat_with(Default::default).take(rows as usize).collect();
        Self { cells, cycles, axes, rows, written: AtomicU64::new(0) }
    }

    pub fn regions(&self) -> [Region; 2] {
        [Region::of(&self.cells), Region::of(&self.cycles)]
    }

    /// Only the cycle calls this.
    pub fn record(&self, cycle: u64, samples: impl Iterator<Item = Sample>) {
        let row = self.written.load(Ordering::Relaxed);
        // A reader that sees any word of this row must also see the count that came before it.
        fence(Ordering::Release);
        self.cycle_of(row).store(cycle, Ordering::Relaxed);
        for (cell, sample) in self.row(row).iter().zip(samples) {
            for (word, value) in cell.iter().zip(sample.pack()) {
                word.store(value, Ordering::Relaxed);
            }
        }
        self.written.store(row + 1, Ordering::Release);
    }

    /// The first samples of one axis after `cycle`, oldest first.
    pub fn after(&self, axis: usize, cycle: u64, limit: usize) -> Vec<Sample> {
        let written = self.written.load(Ordering::Acquire);
        let first = (self.oldest_intact(written)..written)
            .rev()
            .take_while(|row| self.cycle_of(*row).load(Ordering::Relaxed) > cycle)
            .last()
            .unwrap_or(written);
        let mut samples: Vec<Sample> = (first..written)
            .take(limit)
            .filter_map(|row| {
                let words = self.row(row).get(axis)?.each_ref().map(|word| word.load(Ordering::Relaxed));
                Some(Sample::unpack(self.cycle_of(row).load(Ordering::Relaxed), words))
            })
            .collect();
        fence(Ordering::Acquire);
        let overtaken = self.oldest_intact(self.written.load(Ordering::Relaxed)).saturating_sub(first);
        samples.drain(..samples.len().min(overtaken as usize));
        samples
    }

    /// The row before it may be half overwritten.
    fn oldest_intact(&self, written: u64) -> u64 {
        (written + 1).saturating_sub(self.rows)
    }

    fn cycle_of(&self, row: u64) -> &AtomicU64 {
        &self.cycles[(row % self.rows) as usize]
    }

    fn row(&self, row: u64) -> &[[AtomicU64; WORDS]] {
        let first = (row % self.rows) as usize * self.axes;
        self.cells.get(first..first + self.axes).unwrap_or_default()
    }
}
