//! Telling a mouse's motion from the positions of an absolute pointer.
//!
//! On Windows and X11, winit passes on what a remote desktop, a virtual machine or a tablet reports
//! as if it were motion, and does not say which it is. But a hand starts and ends each stroke
//! slowly, while positions are never negative, are large from the first, and stay near each other.

use glam::DVec2;

/// A report below this on both axes is motion.
const SMALL: f64 = 48.0;
/// No mouse moves this far in one report.
const HUGE: f64 = 4096.0;
/// A hand speeds up by less than this factor from one report to the next.
const ACCELERATION: f64 = 4.0;
/// Two positions in a row differ by less than this share of their size.
const NEAR: f64 = 0.25;
/// A mouse that has been silent for this many seconds is at rest.
const REST: f64 = 0.1;

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Resting,
    /// With the length of the last report.
    Moving(f64),
    /// This report, which came so many times, is held back until another tells what it was.
    Unsure(DVec2, f64),
    Positions,
}

#[derive(Default)]
pub struct Reports {
    state: State,
    /// The seconds of whole frames without a report; `None` if this frame has had one.
    silence: Option<f64>,
}

impl Reports {
    pub fn are_positions(&self) -> bool {
        self.state == State::Positions
    }

    /// The motion that `report` stands for; zero for a position.
    pub fn read(&mut self, report: DVec2) -> DVec2 {
        let has_rested = self.silence.take().is_some_and(|seconds| seconds >= REST);
        let (size, is_huge) = (report.length(), report.max_element() >= HUGE);
        let may_be_position = report.min_element() >= 0.0 && report.max_element() >= SMALL;
        // X11 reports 0 for an axis that has not changed, but a pointer seldom starts that way.
        let looks_like_position = may_be_position && report.min_element() > 0.0;
        let is_near = |held| {
            DVec2::select(report.cmpeq(DVec2::ZERO), held, report).distance(held) < NEAR * size
        };
        let moving = |motion| (State::Moving(size), motion);
        let motion;
        (self.state, motion) = match self.state {
            _ if may_be_position && is_huge => (State::Positions, DVec2::ZERO),
            State::Positions if may_be_position => (State::Positions, DVec2::ZERO),
            // X11 sends every report twice while the cursor is confined.
            State::Unsure(held, times) if report == held => {
                (State::Unsure(held, times + 1.0), DVec2::ZERO)
            }
            State::Unsure(held, _) if may_be_position && is_near(held) => {
                (State::Positions, DVec2::ZERO)
            }
            State::Unsure(held, times) if !has_rested => moving(held * times + report),
            State::Moving(last) if !has_rested && size < ACCELERATION * last => moving(report),
            _ if looks_like_position => (State::Unsure(report, 1.0), DVec2::ZERO),
            _ => moving(report),
        };
        motion
    }

    /// Reports arrive in a batch for each frame, so only a frame without any shows a pause.
    pub fn end_frame(&mut self, seconds: f64) {
        self.silence = Some(self.silence.map_or(0.0, |silence| silence + seconds));
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn rest(reports: &mut Reports) {
        (0..3).for_each(|_| reports.end_frame(REST));
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn every_count_of_a_mouse_is_motion(
            strokes in prop::collection::vec((0.0..TAU, 1.0..1500.0_f64, 8..200_u32), 1..6),
            per_frame in 1..30_u32,
            copies in 1..=2,
        ) {
            let mut reports = Reports::default();
            for (heading, peak, length) in strokes {
                let (mut sent, mut read) = (DVec2::ZERO, DVec2::ZERO);
                for index in 0..=length {
                    let phase = PI * (f64::from(index) + 0.5) / f64::from(length + 1);
                    let report = (DVec2::from_angle(heading) * peak * phase.sin().powi(2)).round();
                    for _ in 0..copies {
                        (sent, read) = (sent + report, read + reports.read(report));
                    }
                    prop_assert!(!reports.are_positions());
                    if index % per_frame == 0 {
                        reports.end_frame(0.3);
                    }
                }
                prop_assert_eq!(sent, read);
                rest(&mut reports);
            }
        }

        /// In pixels, as from VNC, or in the units of QEMU or of Windows.
        #[test]
        fn no_position_is_motion(
            units in prop::sample::select(&[1.0, 17.0, 34.0][..]),
            start in (500.0..1900.0, 500.0..1000.0),
            steps in prop::collection::vec((-10.0..10.0, -10.0..10.0, any::<bool>()), 1..40),
        ) {
            let (mut reports, mut place) = (Reports::default(), DVec2::from(start));
            reports.read(DVec2::new(900.0, -900.0));
            rest(&mut reports);
            prop_assert_eq!(reports.read(place * units), DVec2::ZERO);
            for (x, y, pauses) in steps {
                place += DVec2::new(x, y);
                prop_assert_eq!(reports.read(place * units), DVec2::ZERO);
                prop_assert!(reports.are_positions());
                if pauses {
                    rest(&mut reports);
                }
            }
        }
    }

    #[test]
    fn a_sudden_flick_that_is_reported_twice_is_motion() {
        let mut reports = Reports::default();
        let flick = [60.0, 60.0, 200.0, 200.0].map(|counts| reports.read(DVec2::splat(counts)).x);
        assert_eq!(flick, [0.0, 0.0, 320.0, 200.0]);
    }

    #[test]
    fn a_position_may_leave_out_an_axis() {
        let mut reports = Reports::default();
        for report in [[700.0, 400.0], [0.0, 402.0], [703.0, 0.0]] {
            assert_eq!(reports.read(report.into()), DVec2::ZERO);
        }
        assert!(reports.are_positions());
    }
}
