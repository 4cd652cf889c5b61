//! Simulated drives behind a stepped session, in virtual time.

use std::sync::{Arc, Mutex};

use axisd_engine::{AxisStatus, Order, Piece, Remote, Sample, Session, Splice, SpliceOutcome};
use axisd_ethercat::{BusConfig, InProcessLink, Passage, VirtualClock, Wire};
use axisd_sim::{Model, Segment, SegmentSpec};
use serde_json::json;

pub const VELOCITY: f64 = 300_000.0;
pub const ACCELERATION: f64 = 3e6;
pub const JERK: f64 = 6e7;

pub struct Bench {
    pub segment: Segment,
    /// When each frame was sent. Never grows past its first capacity.
    pub frame_times: Vec<u64>,
}

#[derive(Clone)]
pub struct Tap(pub Arc<Mutex<Bench>>);

impl Wire for Tap {
    fn pass(&mut self, now_ns: u64, frame: &mut [u8], len: usize) -> Option<Passage> {
        let mut bench = self.0.lock().unwrap();
        if bench.frame_times.len() < bench.frame_times.capacity() {
            bench.frame_times.push(now_ns);
        }
        bench.segment.pass(now_ns, frame, len).map(|back| Passage { len: back.len, delay_ns: back.delay_ns })
    }
}

pub fn parts(drives: usize) -> (Tap, BusConfig, axisd_engine::EngineConfig) {
    let segment = Segment::new(&SegmentSpec::of(Model::Sd25e, drives)).unwrap();
    let devices: Vec<_> = (0..drives).map(|at| json!({ "select": { "position": at }, "sync": {} })).collect();
    let limits = json!({ "velocity": VELOCITY, "acceleration": ACCELERATION, "jerk": JERK });
    let axis = |at| json!({ "name": "x", "device": at, "limits": limits, "window": 10 });
    let axes: Vec<_> = (0..drives).map(axis).collect();
    let engine = json!({ "maxMissedCycles": 5, "heartbeatMs": 100, "priority": 0, "axes": axes });
    (
        Tap(Arc::new(Mutex::new(Bench { segment, frame_times: Vec::with_capacity(100_000) }))),
        serde_json::from_value(json!({ "devices": devices })).unwrap(),
        serde_json::from_value(engine).unwrap(),
    )
}

/// What enables a drive in CSP from power-on, each with the cycles to wait afterwards.
pub const ENABLING: [(Order, u32); 4] = [
    (Order::Sync, 1500),
    (Order::Controlword { value: 0x6 }, 10),
    (Order::Controlword { value: 0x7 }, 10),
    (Order::Controlword { value: 0xf }, 200),
];

/// From rest at `position` to a steady 150,000 counts a second, for ever.
pub fn endless_ramp(position: f64) -> [Piece; 3] {
    let time = ACCELERATION / JERK;
    let piece = |start, p, v, a: f64, j: f64| Piece {
        start,
        coefficients: [position + p, v, a / 2.0, j / 6.0, 0.0, 0.0],
    };
    [
        piece(0.0, 0.0, 0.0, 0.0, JERK),
        piece(time, JERK * time.powi(3) / 6.0, JERK * time * time / 2.0, ACCELERATION, -JERK),
        piece(2.0 * time, JERK * time.powi(3), JERK * time * time, 0.0, 0.0),
    ]
}

pub struct Rig {
    pub session: Session,
    pub clock: VirtualClock,
    pub tap: Tap,
}

impl Rig {
    pub fn enabled() -> Self {
        let (tap, bus, engine) = parts(1);
        let (link, clock) = InProcessLink::virtual_time(tap.clone());
        let mut rig = Self { session: Session::stepped(Box::new(link), bus, engine).unwrap(), clock, tap };
        for (order, cycles) in ENABLING {
            rig.remote().order(0, order).unwrap();
            rig.run(cycles);
        }
        assert_eq!(rig.status().feedback.statusword & 0x6f, 0x27);
        rig
    }

    pub fn cruising() -> Self {
        let mut rig = Self::enabled();
        let head = rig.head(1);
        assert_eq!(rig.splice(head, &endless_ramp(0.0)), SpliceOutcome::Accepted);
        rig.run(200);
        rig
    }

    pub fn remote(&mut self) -> &mut Remote {
        &mut self.session.running().unwrap().unwrap().remote
    }

    pub fn run(&mut self, cycles: u32) {
        for _ in 0..cycles {
            self.remote().heartbeat();
            self.session.step();
        }
    }

    pub fn cycle(&mut self) -> u64 {
        self.remote().snapshot().cycle
    }

    pub fn status(&mut self) -> AxisStatus {
        self.remote().snapshot().axes[0]
    }

    pub fn head(&mut self, cycles_ahead: u64) -> Splice {
        Splice { epoch: self.status().epoch, cycle: self.cycle() + cycles_ahead, hold_until: None }
    }

    pub fn splice(&mut self, head: Splice, pieces: &[Piece]) -> SpliceOutcome {
        self.remote().splice(0, head, pieces).unwrap();
        self.run(1);
        self.status().last_splice
    }

    pub fn trace(&mut self, after: u64) -> Vec<Sample> {
        self.remote().trace(0, after, usize::MAX)
    }
}
