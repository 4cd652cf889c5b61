use axisd_engine::{RECORDED_SECONDS, Trip};

use crate::support::Rig;

const MS: u64 = 1_000_000;

#[test]
fn after_an_overrun_frames_keep_to_the_grid_with_no_burst() {
    for stall_ns in [MS + 300_000, 3 * MS + 700_000, 40 * MS + 1] {
        let mut rig = Rig::enabled();
        rig.tap.0.lock().unwrap().frame_times.clear();
        rig.run(5);
        rig.clock.stall(stall_ns);
        rig.run(20);
        let times = rig.tap.0.lock().unwrap().frame_times.clone();
        assert_eq!(times.len(), 25);
        // The first frame after the stall may go out late in its slot; all others are on the grid.
        assert!(times.windows(2).all(|pair| pair[1] - pair[0] > MS / 2));
        for time in &times[6..] {
            let phase = (time - times[0] + MS / 2) % MS;
            assert!(phase.abs_diff(MS / 2) < 20_000, "{phase} ns after a stall of {stall_ns}");
        }
        assert_eq!(rig.remote().timing().missed_cycles, (times[24] - times[0] + MS / 2) / MS - 24);
    }
}

#[test]
fn a_short_overrun_is_ridden_through_on_the_bus_clock() {
    let mut rig = Rig::cruising();
    let before = rig.cycle() - 1;
    rig.clock.stall(4 * MS);
    rig.run(10);
    assert_eq!(rig.status().trip, None);
    let trace = rig.trace(before);
    assert!(trace[1].cycle - trace[0].cycle > 3);
    for pair in trace.windows(2) {
        assert_eq!(pair[1].command - pair[0].command, 150 * (pair[1].cycle - pair[0].cycle) as i64);
    }
}

#[test]
fn a_long_overrun_in_motion_trips_and_sends_no_step() {
    let mut rig = Rig::cruising();
    let before = rig.cycle() - 1;
    rig.clock.stall(20 * MS);
    rig.run(500);
    let trace = rig.trace(before);
    assert_eq!(rig.status().trip, Some(Trip::MissedCycles));
    assert_eq!((trace[1].command, trace[1].controlword), (trace[0].command, 0x2));
    assert_eq!(rig.status().command, rig.status().position);
}

#[test]
fn the_recorder_holds_every_cycle_of_its_last_seconds() {
    let mut rig = Rig::enabled();
    rig.run(15_000);
    let (trace, now) = (rig.trace(0), rig.cycle());
    assert!(trace.len() as u64 >= RECORDED_SECONDS * 1000);
    assert!(trace.iter().rev().zip((0..=now).rev()).all(|(sample, cycle)| sample.cycle == cycle));
    let mut first_two =
        |after| rig.remote().trace(0, after, 2).iter().map(|row| row.cycle).collect::<Vec<_>>();
    assert_eq!(first_two(0), [trace[0].cycle, trace[1].cycle]);
    assert_eq!(first_two(now - 5), [now - 4, now - 3]);
    assert_eq!(first_two(now - 1), [now]);
}
