//! Values that change from keyframe to keyframe.

use super::GridTransform;

/// Keyframes by pose. The first holds before its pose, and unless the track loops, the last after.
pub struct Track<T> {
    keys: Box<[(u32, T)]>,
    loops: bool,
}

impl<T: Copy + PartialEq> Track<T> {
    /// `None` without keys. Of those at one pose the first counts.
    pub fn new(mut keys: Vec<(u32, T)>, loops: bool) -> Option<Self> {
        keys.sort_by_key(|key| key.0);
        keys.dedup_by_key(|key| key.0);
        let first = keys.first()?.1;
        if keys.iter().all(|key| key.1 == first) {
            return Some(Self::fixed(first));
        }
        Some(Self { keys: keys.into(), loops })
    }

    pub fn fixed(value: T) -> Self {
        Self { keys: [(0, value)].into(), loops: false }
    }

    pub fn changes(&self) -> bool {
        self.keys.len() > 1
    }

    pub fn last_pose(&self) -> u32 {
        self.keys[self.keys.len() - 1].0
    }

    pub fn values(&self) -> impl Iterator<Item = T> {
        self.keys.iter().map(|key| key.1)
    }

    /// The value of the latest key.
    pub fn stepped(&self, pose: u32) -> T {
        self.keys[self.locate(pose).0].1
    }

    /// The latest key, and the poses since.
    fn locate(&self, pose: u32) -> (usize, u32) {
        let (first, last) = (self.keys[0].0, self.last_pose());
        let pose = match pose > last && self.loops {
            true => first + (pose - first) % (last - first + 1),
            false => pose.clamp(first, last),
        };
        let index = self.keys.partition_point(|key| key.0 <= pose) - 1;
        (index, pose - self.keys[index].0)
    }
}

impl Track<GridTransform> {
    /// The turn of the latest key, and a shift on the line to the next, rounded towards 0.
    pub fn interpolated(&self, pose: u32) -> GridTransform {
        let (index, since) = self.locate(pose);
        let (start, mut transform) = self.keys[index];
        if let Some((end, next)) = self.keys.get(index + 1) {
            let (span, since) = (i64::from(end - start), i64::from(since));
            let sum =
                transform.shift.as_i64vec3() * (span - since) + next.shift.as_i64vec3() * since;
            transform.shift = (sum / span).as_ivec3();
        }
        transform
    }
}

#[cfg(test)]
mod tests {
    use glam::IVec3;

    use super::*;

    #[test]
    fn a_track_holds_its_ends_or_loops() {
        let keys = vec![(4, 'b'), (2, 'a'), (4, 'x'), (5, 'c')];
        let play = |loops| {
            let track = Track::new(keys.clone(), loops).unwrap();
            (0..11).map(|pose| track.stepped(pose)).collect::<String>()
        };
        assert_eq!([play(false), play(true)], ["aaaabcccccc", "aaaabcaabca"]);
        assert!(!Track::new(vec![(0, 'a'), (9, 'a')], true).unwrap().changes());
    }

    #[test]
    fn shifts_are_interpolated_in_whole_cells_and_turns_are_not() {
        let start = GridTransform::shifting(IVec3::new(0, 0, 1));
        let end = GridTransform { signs: [-1, -1, 1], shift: IVec3::new(10, -5, 3), ..start };
        let track = Track::new(vec![(0, start), (10, end)], false).unwrap();
        assert_eq!(track.interpolated(5), GridTransform::shifting(IVec3::new(5, -2, 2)));
        assert_eq!([0, 10, 99].map(|pose| track.interpolated(pose)), [start, end, end]);
    }
}
