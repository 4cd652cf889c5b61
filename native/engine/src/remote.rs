//! The planning side's end of the engine.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rtrb::{Consumer, Producer};
use triple_buffer::Output;

use crate::cam_switch::CamSwitch;
use crate::coupling::{Engagement, MAX_TABLES, Table};
use crate::curve::{MAX_PIECES, Piece};
use crate::images::Image;
use crate::messages::{Layer, Message, Order, Snapshot, Splice};
use crate::recorder::{Recorder, Sample};
use crate::timing::{Buckets, CycleTimes, Histograms, Timing};

/// What both sides reach directly.
pub(crate) struct Shared {
    pub heartbeat: AtomicU64,
    pub stop_requests: Box<[AtomicBool]>,
    pub power_off: AtomicBool,
    pub recorder: Recorder,
}

/// Why a message was not sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum RemoteError {
    #[error("there is no axis {0}")]
    NoSuchAxis(usize),
    #[error("the cycle has not taken its earlier orders yet")]
    Full,
    #[error("a plan has {0} pieces, but at most {MAX_PIECES} fit")]
    TooManyPieces(usize),
    #[error("an axis holds at most {MAX_TABLES} tables")]
    TooManyTables,
}

/// Sends orders and plans, and reads what the cycle saw.
pub struct Remote {
    pub(crate) shared: Arc<Shared>,
    pub(crate) messages: Producer<Message>,
    pub(crate) snapshots: Output<Snapshot>,
    pub(crate) images: Output<Vec<Image>>,
    pub(crate) times: Consumer<CycleTimes>,
    pub(crate) histograms: Histograms,
    pub(crate) sent: u64,
    /// What the cycle has been given, and for which axis. It is freed here, once the cycle has let go.
    pub(crate) lent: Vec<(Option<usize>, Arc<dyn Any + Send + Sync>)>,
}

impl Remote {
    /// Tells the engine that the planning side is alive. Without this, motion is stopped.
    pub fn heartbeat(&mut self) {
        self.shared.heartbeat.fetch_add(1, Ordering::Relaxed);
        self.collect_times();
    }

    /// The state after the latest cycle.
    pub fn snapshot(&mut self) -> &Snapshot {
        self.snapshots.read()
    }

    /// Returns the value that [`Snapshot::applied`] has once the order has taken effect.
    pub fn order(&mut self, axis: usize, order: Order) -> Result<u64, RemoteError> {
        self.send(axis, &[], Message::Order { axis, order })
    }

    /// Like [`Self::order`], for a plan. The outcome is in the axis's `last_splice`.
    pub fn splice(&mut self, axis: usize, splice: Splice, pieces: &[Piece]) -> Result<u64, RemoteError> {
        self.send(axis, pieces, Message::Splice { axis, splice })
    }

    /// Like [`Self::splice`], for a move from rest that is added to a coupling at once.
    pub fn overlay(
        &mut self,
        axis: usize,
        layer: Layer,
        epoch: u32,
        pieces: &[Piece],
    ) -> Result<u64, RemoteError> {
        self.send(axis, pieces, Message::Overlay { axis, layer, epoch })
    }

    /// Couples an axis by a table; the outcome is in its `last_splice`. Without an engagement, the table
    /// waits for the end of the last one.
    pub fn couple(
        &mut self,
        axis: usize,
        table: Table,
        engagement: Option<Engagement>,
    ) -> Result<u64, RemoteError> {
        self.stop_request(engagement.map_or(axis, |engagement| engagement.leader))?;
        let table = self.lend(Some(axis), table);
        if self.lent.iter().filter(|(owner, _)| *owner == Some(axis)).count() > MAX_TABLES {
            return Err(RemoteError::TooManyTables);
        }
        self.send(axis, &[], Message::Table { axis, table, engagement })
    }

    /// Lets an axis switch an output, until the output is set or goes to its safe value.
    pub fn arm_cam_switch(&mut self, output: usize, switch: CamSwitch) -> Result<u64, RemoteError> {
        let switch = self.lend(None, switch);
        self.push(std::iter::empty(), Message::CamSwitch { output, switch })
    }

    /// Like [`Self::order`], for the raw value of an output channel.
    pub fn set_output(&mut self, output: usize, value: u32) -> Result<u64, RemoteError> {
        self.push(std::iter::empty(), Message::Output { output, value })
    }

    /// Starts the stop ramp in the next cycle, however full the ring is, and voids plans still on their way.
    pub fn stop(&self, axis: usize) -> Result<(), RemoteError> {
        self.stop_request(axis).map(|request| request.store(true, Ordering::Release))
    }

    /// Ramps every axis to rest and removes its torque, for good.
    pub fn power_off(&self) {
        self.shared.power_off.store(true, Ordering::Release);
    }

    /// The first `limit` recorded samples of an axis after `cycle`, oldest first.
    pub fn trace(&self, axis: usize, cycle: u64, limit: usize) -> Vec<Sample> {
        self.shared.recorder.after(axis, cycle, limit)
    }

    /// The cycle's timing since the start or the last reset.
    pub fn timing(&mut self) -> Timing {
        self.collect_times();
        self.histograms.report(self.snapshots.read())
    }

    /// The same cycles, counted by size.
    pub fn buckets(&mut self) -> Buckets {
        self.collect_times();
        self.histograms.buckets()
    }

    /// The process data of the device at `position`.
    pub fn image(&mut self, position: usize) -> Option<&Image> {
        self.images.read().get(position)
    }

    /// Starts the timing figures afresh.
    pub fn reset_timing(&mut self) {
        self.collect_times();
        self.histograms = Histograms::starting_at(self.snapshots.read());
    }

    fn lend<T: Any + Send + Sync>(&mut self, axis: Option<usize>, value: T) -> Arc<T> {
        self.lent.retain(|(_, lent)| Arc::strong_count(lent) > 1);
        let value = Arc::new(value);
        self.lent.push((axis, value.clone()));
        value
    }

    fn stop_request(&self, axis: usize) -> Result<&AtomicBool, RemoteError> {
        self.shared.stop_requests.get(axis).ok_or(RemoteError::NoSuchAxis(axis))
    }

    fn send(&mut self, axis: usize, pieces: &[Piece], last: Message) -> Result<u64, RemoteError> {
        self.stop_request(axis)?;
        if pieces.len() > MAX_PIECES {
            return Err(RemoteError::TooManyPieces(pieces.len()));
        }
        self.push(pieces.iter().copied().map(Message::Piece), last)
    }

    fn push(
        &mut self,
        body: impl ExactSizeIterator<Item = Message>,
        last: Message,
    ) -> Result<u64, RemoteError> {
        let chunk = self.messages.write_chunk_uninit(body.len() + 1).map_err(|_| RemoteError::Full)?;
        chunk.fill_from_iter(body.chain([last]));
        self.sent += 1;
        Ok(self.sent)
    }

    fn collect_times(&mut self) {
        while let Ok(times) = self.times.pop() {
            self.histograms.record(times);
        }
    }
}
