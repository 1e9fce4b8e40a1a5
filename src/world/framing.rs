//! Making cameras, and the first view of a model.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec3, IVec3};

use super::cells::{AIR, BlockId, Region};
use crate::{Camera, Projection};

/// Another side must show this many times the detail of the front to be chosen.
const FRONT_BIAS: f64 = 1.5;

/// A pinhole camera with the usual field of view. Angles are in radians.
pub fn facing(eye: DVec3, yaw: f64, pitch: f64) -> Camera {
    let (fov, projection) = (Camera::DEFAULT_FOV, Projection::default());
    Camera { eye, yaw, pitch, fov, projection, focus_distance: 32.0, aperture: 0.0 }
}

/// Looks down on a model from a corner, from as near as shows all of its box. `voxels` lists
/// `count` cells, which decide the corner.
pub fn frame<I: Iterator<Item = (IVec3, BlockId)>>(
    bounds: Region,
    voxels: impl Fn() -> I,
    count: u64,
    aspect: f64,
    fov: f64,
) -> Camera {
    const FILL: f64 = 0.92;
    const MAX_VOXELS: u64 = 2_000_000;
    let sample = || voxels().step_by((count / MAX_VOXELS + 1) as usize);
    let half = bounds.size().as_dvec3() / 2.0;
    let middle = bounds.min.as_dvec3() + half;
    let mut camera = Camera { fov, ..facing(middle, -122_f64.to_radians(), -26_f64.to_radians()) };
    // A room with two walls is best seen from where they are not.
    let turned = |quarters| Camera { yaw: camera.yaw + FRAC_PI_2 * f64::from(quarters), ..camera };
    let merits = [(0, FRONT_BIAS), (1, 1.0), (-1, 1.0), (2, 1.0)]
        .map(|(turn, bias)| (turn, bias * (detail(sample(), bounds, &turned(turn)) + 1.0)));
    camera = turned(merits.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0));

    let [right, up, forward] = camera.axes().map(|axis| axis.as_dvec3());
    let corners = [0, 1, 2, 3, 4, 5, 6, 7]
        .map(|bits| DVec3::from([1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 })));
    // Each pair of opposite sides of the view touches the box. That fixes how far back the eye
    // must be, and where along `across` it has the box in the middle.
    let fit = |across: DVec3, slope: f64| {
        let [high, low] = [across, -across].map(|side| {
            let reach = corners.map(|corner| (corner * half).dot(side - forward * slope));
            reach.into_iter().fold(f64::MIN, f64::max)
        });
        ((high + low) / (2.0 * slope), across * (high - low) / 2.0)
    };
    let slope = (fov.to_radians() / 2.0).tan() * FILL;
    let (wide, tall) = (fit(right, slope * aspect), fit(up, slope));
    camera.focus_distance = wide.0.max(tall.0).max(half.length() * 1.05);
    camera.eye += wide.1 + tall.1 - forward * camera.focus_distance;
    camera
}

/// How many neighbouring pixels differ in block or in depth, in a small orthographic picture
/// along a camera that stands in the middle of the model.
fn detail(voxels: impl Iterator<Item = (IVec3, BlockId)>, bounds: Region, camera: &Camera) -> f64 {
    const SIDE: usize = 128;
    // A pixel smaller than this would see between the voxels' centres.
    let pixel = (bounds.size().as_dvec3().length() / SIDE as f64).max(1.5);
    let axes = camera.axes().map(|axis| axis.as_dvec3() / pixel);
    let mut picture = vec![(f64::INFINITY, AIR); SIDE * SIDE];
    for (cell, block) in voxels {
        let [x, y, depth] = axes.map(|axis| axis.dot(cell.as_dvec3() + 0.5 - camera.eye));
        let [x, y] = [x, y].map(|offset| ((offset + SIDE as f64 / 2.0) as usize).min(SIDE - 1));
        if depth < picture[y * SIDE + x].0 {
            picture[y * SIDE + x] = (depth, block);
        }
    }
    let pairs = picture.iter().zip(&picture[1..]).chain(picture.iter().zip(&picture[SIDE..]));
    let on_model = pairs.filter(|(a, b)| a.1 != AIR && b.1 != AIR);
    on_model.filter(|(a, b)| a.1 != b.1 || (a.0 - b.0).abs() > 4.0).count() as f64
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;
    use crate::{
        settings::Settings,
        world::{Model, Scene, Spot},
    };

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn the_default_camera_frames_a_model(
            size in [1..2000, 1..2000, 1..2000], aspect in 0.4..3.0, fov in 10.0..65.0_f64,
        ) {
            let (low, size) = (IVec3::new(10_000_000, -7, 3), IVec3::from(size));
            let mut model = Model::new();
            model.set(low, 1);
            model.set(low + size - 1, 1);
            let camera = Scene::from_model(model).default_camera(&Settings::default(), aspect, fov);
            prop_assert!(camera.check().is_ok());
            let [right, up, forward] = camera.axes().map(|axis| axis.as_dvec3());
            let mut furthest = 0.0_f64;
            for bits in 0..8 {
                let corner = low + size * (IVec3::new(bits, bits >> 1, bits >> 2) & 1);
                let ray = corner.as_dvec3() - camera.eye;
                prop_assert!(ray.dot(forward) > 0.0);
                let screen = ray / ray.dot(forward) / (fov.to_radians() / 2.0).tan();
                furthest = furthest.max(screen.dot(up).abs()).max(screen.dot(right).abs() / aspect);
            }
            prop_assert!((0.7..0.95).contains(&furthest), "{furthest}");
        }
    }

    #[test]
    fn a_room_is_seen_from_its_open_side() {
        for (wall, outwards) in [(0, 1.0), (39, -1.0)] {
            let mut model = Model::new();
            for index in 0..40 * 40 {
                let (x, z) = (index % 40, index / 40);
                model.set(IVec3::new(x, 0, z), 1 + ((x / 4 + z / 4) % 2) as u16);
            }
            model.fill(IVec3::new(wall, 0, 0), IVec3::new(wall + 1, 30, 40), 1);
            model.fill(IVec3::new(0, 0, wall), IVec3::new(40, 30, wall + 1), 1);
            let camera = Scene::from_model(model).default_camera(&Settings::default(), 1.5, 60.0);
            let offset = (camera.eye - 20.0) * outwards;
            assert!(offset.x > 0.0 && offset.z > 0.0, "{}", camera.eye);
        }
    }

    #[test]
    fn a_model_has_no_spots() {
        let scene = Scene::from_model(Model::new());
        assert!(scene.spot_camera(Spot::Coast, &Settings::default()).is_err());
        assert!(scene.default_camera(&Settings::default(), 1.5, 60.0).check().is_ok());
    }
}
