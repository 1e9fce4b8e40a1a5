//! Placing a camera so that a convex body fills its frame.

use glam::DVec3;

use crate::{Camera, Projection};

/// The share of the frame's width or height that the body takes.
const FILL: f64 = 0.9;
/// The eye stays this many times as far from the middle as the body reaches towards it.
const CLEARANCE: f64 = 1.1;

/// Moves `camera` from the body's middle. `reach` is the body's support function: the largest dot
/// product of a vector with its points.
pub fn fill_frame(mut camera: Camera, aspect: f64, reach: impl Fn(DVec3) -> f64) -> Camera {
    let (forward, slope) = (camera.forward(), (camera.fov.to_radians() / 2.0).tan() * FILL);
    let sides = [(camera.right(), slope * aspect), (camera.up(), slope)];
    let spread = if camera.projection == Projection::Orthographic { 0.0 } else { 1.0 };
    // Where two opposite sides of a view of this slope touch the body: how far back the eye is,
    // and how far along `across`.
    let touch = |across: DVec3, slope: f64| {
        let [high, low] = [across, -across].map(|side| reach(side - forward * slope * spread));
        ((high + low) / (2.0 * slope), (high - low) / 2.0)
    };
    let fitting =
        sides.map(|(across, slope)| touch(across, slope).0).into_iter().fold(0.0, f64::max);
    let distance = fitting.max(CLEARANCE * reach(-forward)).max(1.0);
    for (across, slope) in sides {
        // A side with room to spare is narrowed until it touches too, which centres the body.
        let (mut narrow, mut wide) = (0.0, slope);
        for _ in 0..12 {
            let between = f64::midpoint(narrow, wide);
            *(if touch(across, between).0 > distance { &mut narrow } else { &mut wide }) = between;
        }
        camera.eye += across * touch(across, wide).1;
    }
    if camera.projection == Projection::Orthographic && distance > fitting {
        camera.fov = 2.0 * (slope / FILL * fitting / distance).atan().to_degrees().max(0.001);
    }
    Camera { eye: camera.eye - forward * distance, focus_distance: distance, ..camera }
}
