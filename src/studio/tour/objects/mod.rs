//! Shapes that a tour moves through the scene.

mod material;
mod parse;
mod props;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use glam::{DAffine3, DQuat, DVec3, EulerRot};
pub use parse::read;
pub use props::Props;

use super::spline;
use crate::Shape;
use crate::files::fingerprint::Fingerprint;

#[derive(Clone, Debug)]
pub struct Object {
    shape: Shape,
    /// The file that a model was read from, and its fingerprint.
    pub(super) model: Option<(PathBuf, Fingerprint)>,
    /// At least one pose, in order of time.
    path: Vec<Pose>,
}

#[derive(Clone, Copy, Debug)]
struct Pose {
    /// Seconds since the tour's first key.
    time: f64,
    at: DVec3,
    /// Yaw, pitch and roll in degrees.
    turn: DVec3,
    scale: DVec3,
    visible: bool,
}

impl Object {
    /// Before its first pose and after its last, the object rests.
    fn transform_at(&self, time: f64) -> DAffine3 {
        let index = self.path.partition_point(|pose| pose.time <= time).saturating_sub(1);
        let (from, before) = (&self.path[index], index.checked_sub(1).map(|it| &self.path[it]));
        let curve = |of: fn(&Pose) -> DVec3| {
            let Some(to) = self.path.get(index + 1) else { return of(from) };
            DVec3::from([0, 1, 2].map(|axis| {
                let knot = |pose: &Pose| (pose.time, of(pose)[axis]);
                let after = self.path.get(index + 2).map(knot);
                spline::at(time, before.map(knot), knot(from), knot(to), after)
            }))
        };
        let [yaw, pitch, roll] = curve(|pose| pose.turn).to_array().map(f64::to_radians);
        let rotation = DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll);
        DAffine3::from_scale_rotation_translation(curve(|it| it.scale), rotation, curve(|it| it.at))
    }
}
