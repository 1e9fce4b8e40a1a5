//! Keyframed motion, and poses that blend it.

use std::collections::BTreeMap;

use glam::{DQuat, DVec3, EulerRot};
use serde::Deserialize;

/// Keys of a share of the clip and three values, in order of time.
#[derive(Default, Deserialize)]
pub struct Track(Vec<[f64; 4]>);

impl Track {
    /// A cubic Hermite spline. It is level at a key that is a turning point, so it never swings
    /// past one (Fritsch and Butland).
    fn at(&self, share: f64, loops: bool) -> DVec3 {
        let count = self.0.len() as i32;
        let key = |index: i32| {
            let within = if loops { index.rem_euclid(count) } else { index.clamp(0, count - 1) };
            let [time, x, y, z] = self.0[within as usize];
            (time + f64::from(index - within) / f64::from(count), DVec3::new(x, y, z))
        };
        let index = self.0.partition_point(|key| key[0] <= share) as i32 - 1;
        let keys = [-1, 0, 1, 2].map(|step| key(index + step));
        let slopes =
            [0, 1, 2].map(|it| (keys[it + 1].1 - keys[it].1) / (keys[it + 1].0 - keys[it].0));
        let tangent = |one: DVec3, other: DVec3| {
            let is_monotone = (one * other).cmpgt(DVec3::ZERO);
            DVec3::select(is_monotone, 2.0 * one * other / (one + other), DVec3::ZERO)
        };
        let [_, (start, from), (end, to), _] = keys;
        let (length, t) = (end - start, (share - start) / (end - start));
        let bend = tangent(slopes[0], slopes[1]) * (1.0 - t) - tangent(slopes[1], slopes[2]) * t;
        from.lerp(to, t * t * (3.0 - 2.0 * t)) + bend * (length * t * (1.0 - t))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Clip {
    pub seconds: f64,
    #[serde(default)]
    loops: bool,
    shift: Option<Track>,
    pub turn: BTreeMap<String, Track>,
}

/// How every bone is turned against its parent, and how far the whole has moved.
pub struct Pose<'a> {
    pub turns: Vec<(&'a str, DQuat)>,
    pub shift: DVec3,
}

impl<'a> Pose<'a> {
    pub fn at_rest(bones: impl Iterator<Item = &'a str>) -> Self {
        Self { turns: bones.map(|name| (name, DQuat::IDENTITY)).collect(), shift: DVec3::ZERO }
    }

    /// Moves what `clip` names by `weight` of the way to where it is at `seconds`.
    pub fn blend(&mut self, clip: &Clip, seconds: f64, weight: f64) {
        if weight <= 0.0 {
            return;
        }
        let share = seconds / clip.seconds;
        let share = if clip.loops { share.rem_euclid(1.0) } else { share.clamp(0.0, 1.0) };
        for (name, turn) in &mut self.turns {
            if let Some(track) = clip.turn.get(*name) {
                let DVec3 { x, y, z } = track.at(share, clip.loops).map(f64::to_radians);
                *turn = turn.slerp(DQuat::from_euler(EulerRot::YXZ, y, x, z), weight);
            }
        }
        if let Some(track) = &clip.shift {
            self.shift = self.shift.lerp(track.at(share, clip.loops), weight);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_track_meets_its_keys_stays_between_them_and_loops_without_a_jump() {
        let track = Track(vec![[0.0, 0.0, 5.0, 0.0], [0.2, 9.0, 5.0, 0.0], [0.7, 10.0, 5.0, 0.0]]);
        for loops in [false, true] {
            assert_eq!([0.0, 0.2, 0.7].map(|share| track.at(share, loops).x), [0.0, 9.0, 10.0]);
            let values: Vec<_> =
                (0..=100).map(|it| track.at(f64::from(it) / 100.0, loops)).collect();
            assert!(values[..=70].is_sorted_by(|one, next| one.x <= next.x));
            assert!(values.iter().all(|value| (value.y - 5.0).abs() < 1e-9 && value.x <= 10.0));
            assert!((values[100].x - if loops { 0.0 } else { 10.0 }).abs() < 1e-9);
        }
    }
}
