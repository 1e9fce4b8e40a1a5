//! Making cameras, and the first view of a model.

mod fit;
mod side;
mod subject;
#[cfg(test)]
mod tests;
mod vicinity;
mod views;

use glam::{DQuat, DVec3};

pub use self::subject::Subject;
use crate::{Camera, Projection};

/// The field of view of a model's first picture, in degrees: a long lens, which distorts little.
pub const PORTRAIT_FOV: f64 = 30.0;

/// The direction that something is seen from, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Angle {
    /// From the front, which is +Z, towards +X.
    pub yaw: f64,
    /// Above the horizon.
    pub pitch: f64,
}

impl Angle {
    /// Where `camera` looks from.
    pub fn of(camera: &Camera) -> Self {
        let yaw = (-90.0 - camera.yaw.to_degrees()).rem_euclid(360.0);
        Self { yaw, pitch: -camera.pitch.to_degrees() }
    }

    /// A camera at the origin that looks from here.
    fn camera(self) -> Camera {
        Camera::facing(DVec3::ZERO, (-90.0 - self.yaw).to_radians(), -self.pitch.to_radians())
    }
}

/// How a picture is to be framed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Framing {
    /// Width over height.
    pub aspect: f64,
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// Of the camera.
    pub projection: Projection,
    /// `None` chooses the best side.
    pub angle: Option<Angle>,
    /// Leaves room for every yaw, so that all have one scale and one place.
    pub is_all_round: bool,
}

impl Framing {
    /// A model's usual portrait, from its best side.
    pub fn new(aspect: f64) -> Self {
        let projection = Projection::Perspective;
        Self { aspect, fov: PORTRAIT_FOV, projection, angle: None, is_all_round: false }
    }
}

/// A camera that can go round an upright axis.
#[derive(Clone, Copy, Debug)]
pub struct Turntable {
    /// Before it has turned.
    pub camera: Camera,
    /// On the axis: the middle of a model's base, or what the camera looks at.
    pub pivot: DVec3,
}

impl Turntable {
    /// Around what `camera` looks at, and from `angle` at the same distance.
    pub fn around_focus(mut camera: Camera, angle: Option<Angle>) -> Self {
        let pivot = camera.focus();
        if let Some(turned) = angle.map(Angle::camera) {
            let eye = pivot - turned.forward() * camera.focus_distance;
            camera = Camera { eye, yaw: turned.yaw, pitch: turned.pitch, ..camera };
        }
        Self { camera, pivot }
    }

    /// The camera after its [`Angle::yaw`] has grown by this much.
    pub fn turned(&self, degrees: f64) -> Camera {
        let Self { camera, pivot } = *self;
        if degrees == 0.0 {
            return camera;
        }
        let eye = pivot + DQuat::from_rotation_y(degrees.to_radians()) * (camera.eye - pivot);
        Camera { eye, yaw: camera.yaw - degrees.to_radians(), ..camera }
    }

    /// Moves an orthographic camera back, with the same scale, until its rays start above `height`
    /// and so not within endless land. A flat view would have to go very far, and stops short.
    pub fn back_off(&mut self, height: f64) {
        const FLATTEST_SINE: f64 = 1.0 / 3.0;
        let camera = &mut self.camera;
        let half_height = 0.5 / camera.pixels_per_block(1);
        let rise = (height - (camera.eye.y - half_height * camera.up().y)).max(0.0);
        if camera.projection == Projection::Orthographic && camera.pitch < 0.0 {
            let back = rise / FLATTEST_SINE.max(-camera.forward().y);
            camera.eye -= camera.forward() * back;
            camera.focus_distance += back;
            camera.fov = 2.0 * (half_height / camera.focus_distance).atan().to_degrees();
        }
    }

    /// Gives an orthographic picture of `rows` this scale, with the pivot on a corner of pixels.
    pub fn scale_to(&mut self, pixels_per_block: f64, rows: u32) {
        /// In pixels. It keeps the edges of voxels off the centres of pixels.
        const NUDGE: f64 = 0.04;
        let camera = &mut self.camera;
        let (middle, up) = (f64::from(rows) / 2.0, camera.up());
        let below = (camera.eye - self.pivot).dot(up) * pixels_per_block + middle;
        camera.eye += (up * (below.round() - below + NUDGE) + camera.right() * NUDGE / 2.0)
            / pixels_per_block;
        camera.fov = 2.0 * (middle / pixels_per_block / camera.focus_distance).atan().to_degrees();
    }
}

/// Centres a model, and fills the frame with it.
pub fn frame(subject: &Subject, framing: &Framing) -> Turntable {
    let angle = framing.angle.unwrap_or_else(|| side::best(subject));
    let lens = Camera { fov: framing.fov, projection: framing.projection, ..angle.camera() };
    let (middle, outline) = (subject.middle(), subject.outline());
    let farthest =
        |along: &dyn Fn(&DVec3) -> f64| outline.iter().map(along).fold(f64::MIN, f64::max);
    let mut camera = if framing.is_all_round {
        let level = |it: &DVec3| it.with_y(0.0).length();
        let reach = |way: DVec3| farthest(&|point| level(point) * level(&way) + point.y * way.y);
        fit::fill_frame(lens, framing.aspect, reach)
    } else {
        fit::fill_frame(lens, framing.aspect, |way| farthest(&|point| point.dot(way)))
    };
    camera.eye += middle;
    Turntable { camera, pivot: middle.with_y(subject.bounds.min.y.into()) }
}
