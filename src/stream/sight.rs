//! The chunks that an orthographic camera sees, and those that shade them.
//!
//! Parallel rays show the far as large as the near, so the distance from the eye says nothing of
//! what matters. The view is a prism, and its *footprint* is the rectangle on the map in which that
//! prism lies between the source's lowest and highest cells.

use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};

use crate::cells::{Region, chunk_size};
use crate::{Camera, Settings};

/// Blocks this far outside the view still throw light and soft shade into it.
const MARGIN: f64 = 24.0;
/// The longest shadow that is sure to be whole: on the map, and in height.
const SHADOW: DVec2 = DVec2::new(192.0, 256.0);
/// The shadow is rounded to this, so that a moving sun seldom changes the plan.
const SHADOW_STEP: f64 = 16.0;
/// The most that a footprint covers, and its longest side, in units of `world.radius`.
const MOST_AREA: f64 = 16.0;
const LONGEST_SIDE: f64 = 12.0;
/// A source may be endless upwards too. Of that, this much above and below the focus is loaded.
const MOST_HEIGHT: i32 = 2048;

/// From one distance to another, along some axis.
type Span = [f64; 2];

#[derive(Clone, Copy, PartialEq)]
pub struct Sight {
    camera: Camera,
    half_height: f64,
    /// The footprint, from the eye: to the right, and along the camera's heading.
    across: Span,
    ahead: Span,
    /// From a block to the end of its shadow.
    shadow: DVec3,
    bounds: Region,
    chunk_width: i32,
    /// In blocks.
    radius: f64,
}

impl Sight {
    /// `aspect` is width over height, `light` points at the sun, and `bounds` are the source's.
    pub fn new(
        camera: Camera,
        aspect: f64,
        light: DVec3,
        mut bounds: Region,
        settings: &Settings,
    ) -> Self {
        let top = settings.scene.cut().map_or(bounds.max.y, |cut| cut - 1);
        bounds.max.y = top.clamp(bounds.min.y, bounds.max.y);
        let level = (camera.focus().y as i32).clamp(bounds.min.y, bounds.max.y);
        bounds.min.y = bounds.min.y.max(level.saturating_sub(MOST_HEIGHT));
        bounds.max.y = bounds.max.y.min(level.saturating_add(MOST_HEIGHT));
        let half_height = 0.5 / camera.pixels_per_block(1);
        let length = (SHADOW / DVec2::new(light.xz().length(), light.y.abs())).min_element();
        let within_bounds = |[from, to]: Span, axis| {
            let [low, high] = span_of(bounds, camera.eye, axis);
            [from.clamp(low, high), to.clamp(low, high)]
        };
        Self {
            across: within_bounds([-aspect * half_height, aspect * half_height], camera.right()),
            ahead: within_bounds(among_cells(&camera, half_height, bounds), heading(&camera)),
            shadow: (-light * length / SHADOW_STEP).round() * SHADOW_STEP,
            chunk_width: settings.world.chunk_width as i32,
            radius: 16.0 * f64::from(settings.world.radius),
            camera,
            half_height,
            bounds,
        }
    }

    /// The same whatever `world.radius`.
    pub fn without_limit(self) -> Self {
        Self { radius: f64::INFINITY, ..self }
    }

    /// Whether `world.radius` allows all of the footprint to be loaded.
    pub fn fits(&self) -> bool {
        self.loaded_ahead() == Some(self.ahead)
    }

    /// Whether the chunk is loaded for this view, or within `slack` blocks of being so.
    pub fn covers(&self, origin: IVec3, slack: i64) -> bool {
        self.meets(origin, MARGIN + slack as f64, self.shadow)
    }

    /// Those of the source's chunks that are covered.
    pub fn chunks(&self) -> impl Iterator<Item = IVec3> {
        let (ahead, camera) = (self.loaded_ahead().into_iter().flatten(), &self.camera);
        let corner = |x: f64, z: f64| camera.eye + camera.right() * x + heading(camera) * z;
        let corners = ahead.flat_map(|z| self.across.map(|x| corner(x, z).as_ivec3()));
        // A chunk is tested along the camera's axes, so its corners may count from a little beyond.
        let beyond = 1.5 * (MARGIN + self.shadow.xz().length()) + f64::from(self.chunk_width);
        let beyond = IVec3::splat(beyond as i32);
        let within = Region::enclosing(corners).into_iter().filter_map(move |footprint| {
            let Region { min, max } = footprint.grown(beyond);
            Region { min: min.with_y(i32::MIN), max: max.with_y(i32::MAX) }.shared_with(self.bounds)
        });
        let origins = within.flat_map(|region| region.grid(chunk_size(self.chunk_width)));
        origins.filter(|&origin| self.covers(origin, 0))
    }

    /// The point that chunks are sorted from: so far behind that they come row by row.
    pub fn centre(&self) -> DVec3 {
        self.camera.eye + heading(&self.camera) * (self.ahead[0] - 1e6)
    }

    /// How far along the heading no chunk in view is missing, while these are yet to come.
    pub fn loaded_reach(&self, pending: impl Iterator<Item = IVec3>) -> f64 {
        let in_view = pending.filter(|&origin| self.meets(origin, 0.0, DVec3::ZERO));
        let gaps = in_view.map(|it| self.span_of_chunk(it, heading(&self.camera))[0]);
        gaps.fold(self.loaded_ahead().map_or(self.ahead[0], |[_, end]| end), f64::min)
    }

    /// As much of the near end of the footprint as `world.radius` allows. `None` if it is too wide.
    fn loaded_ahead(&self) -> Option<Span> {
        let ([left, right], [start, end]) = (self.across, self.ahead);
        let (longest, width) = (LONGEST_SIDE * self.radius, right - left);
        let area = MOST_AREA * self.radius * self.radius;
        let length = longest.min(area / (width + f64::from(self.chunk_width)));
        (width <= longest).then(|| [start, end.min(start + length)])
    }

    /// The separating axis test of a chunk, swept along `shadow`, against the prism.
    fn meets(&self, origin: IVec3, margin: f64, shadow: DVec3) -> bool {
        let (Some(ahead), camera) = (self.loaded_ahead(), &self.camera) else { return false };
        let sides = [
            (camera.right(), self.across),
            (heading(camera), ahead),
            (camera.up(), [-self.half_height, self.half_height]),
            (camera.forward(), [0.0, f64::INFINITY]),
        ];
        sides.into_iter().all(|(axis, [from, to])| {
            let ([low, high], swept) = (self.span_of_chunk(origin, axis), shadow.dot(axis));
            low + swept.min(0.0) < to + margin && high + swept.max(0.0) > from - margin
        })
    }

    fn span_of_chunk(&self, origin: IVec3, axis: DVec3) -> Span {
        let chunk = Region::sized(origin, chunk_size(self.chunk_width));
        span_of(chunk.shared_with(self.bounds).unwrap_or(chunk), self.camera.eye, axis)
    }
}

/// The level unit vector that the camera faces. Looking straight down, it is up in the picture.
fn heading(camera: &Camera) -> DVec3 {
    DVec3::Y.cross(camera.right())
}

/// What a box covers of the axis through `eye`.
fn span_of(region: Region, eye: DVec3, axis: DVec3) -> Span {
    let half = region.size().as_dvec3() / 2.0;
    let (middle, reach) = ((region.min.as_dvec3() + half - eye).dot(axis), half.dot(axis.abs()));
    [middle - reach, middle + reach]
}

/// Where along the heading the rays are at the heights of `bounds`.
fn among_cells(camera: &Camera, half_height: f64, bounds: Region) -> Span {
    let (forward, up, heading) = (camera.forward(), camera.up(), heading(camera));
    let [low, high] = span_of(bounds, camera.eye, DVec3::Y);
    // The extremes are on the top and bottom rows, or on the last that start among the cells.
    let inner = [low + 0.5, high - 0.5].map(|y| (y / up.y).clamp(-half_height, half_height));
    let ends = [-half_height, half_height].into_iter().chain(inner).filter_map(|row| {
        let [one, other] = [low, high].map(|y| (y - row * up.y) / forward.y);
        let (enter, leave) = (one.min(other).max(0.0), one.max(other));
        let ahead = |distance: f64| row * up.dot(heading) + distance * forward.dot(heading);
        (enter <= leave).then(|| [ahead(enter), ahead(leave)])
    });
    ends.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;

    use super::*;
    use crate::Projection;
    use crate::cells::{Offer, chunk_origin};
    use crate::testing::{seeded, settings};

    const LIGHT: DVec3 = DVec3::new(0.6, 0.8, 0.0);

    /// Of a world from height -64 to 319, in a picture twice as wide as `height` blocks.
    fn sight(eye: DVec3, [yaw, pitch]: [f64; 2], height: f64) -> Sight {
        let camera = Camera {
            projection: Projection::Orthographic,
            fov: 90.0,
            focus_distance: height / 2.0,
            ..Camera::facing(eye, yaw.to_radians(), pitch.to_radians())
        };
        Sight::new(camera, 2.0, LIGHT, Offer::endless(-64..=319).bounds, &settings(""))
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn all_that_rays_pass_within_the_loaded_reach_is_loaded_and_what_shades_it(
            eye in [-1e6..1e6, -100.0..900.0, -1e6..1e6], yaw in 0.0..360.0, height in 1.0..900.0,
            pitch in prop_oneof![Just(-90.0), Just(0.0), -90.0..30.0],
        ) {
            let sight = sight(eye.into(), [yaw, pitch], height);
            let (camera, loaded) = (sight.camera, HashSet::<_>::from_iter(sight.chunks()));
            let reach = sight.loaded_reach([].into_iter());
            for pixel in Region::between([0; 3], [4, 2, 0]).cells() {
                let (origin, direction) = camera.ray(pixel.xy().as_dvec2(), [4, 2]);
                for point in (0..400).map(|step| origin + direction * f64::from(11 * step)) {
                    let is_reached = (point - camera.eye).dot(heading(&camera)) < reach - 1e-6;
                    let is_seen = sight.bounds.contains(point.floor().as_ivec3());
                    for cell in [point, point + 200.0 * LIGHT].map(|it| it.floor().as_ivec3()) {
                        let is_needed = is_seen && (is_reached || sight.fits());
                        let is_needed = is_needed && sight.bounds.contains(cell);
                        prop_assert!(!is_needed || loaded.contains(&chunk_origin(cell, 32)));
                    }
                }
            }
        }
    }

    #[test]
    fn what_is_loaded_follows_the_picture_and_not_the_eye_and_has_a_limit() {
        let count =
            |eye: [f64; 3], pitch, height| sight(eye.into(), [0.0, pitch], height).chunks().count();
        assert_eq!(count([0.0, 400.0, 0.0], -90.0, 64.0), count([0.0, 9e4, 0.0], -90.0, 64.0));
        assert!(count([0.0, 400.0, 0.0], -90.0, 64.0) < 200);
        for (pitch, height) in [(0.0, 64.0), (-1.0, 500.0), (-90.0, 1e7)] {
            assert!(!sight(DVec3::Y * 300.0, [0.0, pitch], height).fits());
            assert!(count([0.0, 300.0, 0.0], pitch, height) < 2500, "{pitch}");
        }
    }
}
