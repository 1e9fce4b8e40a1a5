//! Where the picture is taken from.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DMat3, DVec2, DVec3, UVec2, Vec3};

use crate::{Error, Result};

/// No coordinate of a camera may be larger than this, so that block positions fit 32 bits.
pub const MAX_COORDINATE: f64 = 1.0e9;

/// How directions map to pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// A pinhole or thin lens.
    #[default]
    Perspective,
    /// Parallel rays over the area that the perspective view covers at the focus distance.
    Orthographic,
    /// Equirectangular and level, with the camera's heading in the middle.
    Panorama,
    /// Six square faces in a row, +X -X +Y -Y +Z -Z, aligned with the world.
    Cubemap,
}

/// A camera without roll, in right-handed, Y-up world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The position, in blocks.
    pub eye: DVec3,
    /// Radians from +X towards +Z.
    pub yaw: f64,
    /// Radians above the horizon, from -pi/2 to pi/2.
    pub pitch: f64,
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// How directions map to pixels.
    pub projection: Projection,
    /// The distance to the plane that is sharp, in blocks.
    pub focus_distance: f64,
    /// The radius of the lens, in blocks. Only the reference tracer blurs; 0 is a pinhole.
    pub aperture: f64,
}

impl Camera {
    /// The field of view of a new camera, in degrees.
    pub const DEFAULT_FOV: f64 = 60.0;

    /// A pinhole camera at `eye`, focused on `target`.
    pub fn look_at(eye: impl Into<DVec3>, target: impl Into<DVec3>) -> Result<Self> {
        let (eye, target) = (eye.into(), target.into());
        check_point("eye", eye)?;
        check_point("look-at point", target)?;
        let offset = target - eye;
        if offset.length() < 1e-6 {
            return Err(Error::usage(format!(
                "the eye and the look-at point are both {eye}; move one of them"
            )));
        }
        let level = offset.x.hypot(offset.z);
        // Straight up or down has no heading; facing -Z puts +X on the right, as on a map.
        let yaw = if level == 0.0 { -FRAC_PI_2 } else { offset.z.atan2(offset.x) };
        Ok(Self {
            eye,
            yaw,
            pitch: offset.y.atan2(level),
            fov: Self::DEFAULT_FOV,
            projection: Projection::default(),
            focus_distance: offset.length(),
            aperture: 0.0,
        })
    }

    /// A pinhole camera at `eye` that looks that way. Angles are in radians.
    pub fn facing(eye: DVec3, yaw: f64, pitch: f64) -> Self {
        let (fov, projection) = (Self::DEFAULT_FOV, Projection::default());
        Self { eye, yaw, pitch, fov, projection, focus_distance: 32.0, aperture: 0.0 }
    }

    /// The unit vector along which the camera looks.
    pub fn forward(&self) -> DVec3 {
        let level = self.pitch.cos();
        DVec3::new(level * self.yaw.cos(), self.pitch.sin(), level * self.yaw.sin())
    }

    /// The level unit vector towards the right of the picture.
    pub fn right(&self) -> DVec3 {
        DVec3::new(-self.yaw.sin(), 0.0, self.yaw.cos())
    }

    /// The origin and the unit direction of the ray through a point of a picture of `size`. The
    /// point is in pixels from the top left corner, so a pixel's middle lies at a half.
    pub fn ray(&self, point: impl Into<DVec2>, size: impl Into<UVec2>) -> (DVec3, DVec3) {
        let size = size.into().as_dvec2();
        let share = point.into() / size;
        let screen = DVec2::new(2.0, -2.0) * (share - 0.5);
        let slope = screen * (0.5 * self.fov).to_radians().tan() * size / size.y;
        let axes = |right: DVec3, forward| DMat3::from_cols(right, right.cross(forward), forward);
        let own = axes(self.right(), self.forward());
        let direction = match self.projection {
            Projection::Perspective => own * slope.extend(1.0),
            Projection::Orthographic => {
                return (self.eye + own * (slope * self.focus_distance).extend(0.0), own.z_axis);
            }
            Projection::Panorama => {
                Self { yaw: self.yaw + screen.x * PI, pitch: screen.y * FRAC_PI_2, ..*self }
                    .forward()
            }
            Projection::Cubemap => {
                let face = ((6.0 * share.x) as usize).min(5);
                let forward = DVec3::AXES[face / 2] * [1.0, -1.0][face % 2];
                let up = if face / 2 == 1 { DVec3::NEG_Z * forward.y } else { DVec3::Y };
                let across = 2.0 * (6.0 * share.x - face as f64) - 1.0;
                axes(forward.cross(up), forward) * DVec3::new(across, screen.y, 1.0)
            }
        };
        (self.eye, direction.normalize())
    }

    /// Right, up and forward.
    pub(crate) fn axes(&self) -> [Vec3; 3] {
        [self.right(), self.up(), self.forward()].map(|axis| axis.as_vec3())
    }

    /// The unit vector towards the top of the picture.
    pub fn up(&self) -> DVec3 {
        self.right().cross(self.forward())
    }

    /// The point in the middle of the picture that is sharp.
    pub fn focus(&self) -> DVec3 {
        self.eye + self.forward() * self.focus_distance
    }

    /// At the focus distance, in a picture of `rows`.
    pub fn pixels_per_block(&self, rows: u32) -> f64 {
        f64::from(rows) / (2.0 * self.focus_distance * (0.5 * self.fov).to_radians().tan())
    }

    /// Where a flat projection shows `point` in a picture of `size`, as [`Self::ray`] counts.
    pub fn project(&self, point: DVec3, size: DVec2) -> DVec2 {
        let offset = point - self.eye;
        let depth = match self.projection {
            Projection::Orthographic => self.focus_distance,
            _ => offset.dot(self.forward()),
        };
        let across = DVec2::new(offset.dot(self.right()), -offset.dot(self.up()));
        (size + across * size.y / (depth * (0.5 * self.fov).to_radians().tan())) / 2.0
    }

    /// Whether `next` sees things from another side. A turn alone reprojects exactly.
    pub(crate) fn jumps_to(&self, next: &Self) -> bool {
        const BLOCKS: f64 = 2.0;
        const RADIANS: f64 = 0.25;
        self.eye.distance(next.eye) > BLOCKS
            && self.forward().angle_between(next.forward()) > RADIANS
    }

    /// Refuses a camera that would give rays that are not finite.
    pub fn check(&self) -> Result<()> {
        check_point("eye", self.eye)?;
        let fault = if !(0.001..180.0).contains(&self.fov) {
            format!("the field of view is {}; it must be from 0.001 to under 180 degrees", self.fov)
        } else if !(self.yaw.is_finite() && self.pitch.is_finite()) {
            "the camera's yaw and pitch must be finite".to_owned()
        } else if !(1e-6..=1e10).contains(&self.focus_distance) {
            format!("the focus distance is {}; it must be from 1e-6 to 1e10", self.focus_distance)
        } else if !(0.0..=1000.0).contains(&self.aperture) {
            format!("the aperture is {}; it must be from 0 to 1000", self.aperture)
        } else {
            return Ok(());
        };
        Err(Error::usage(fault))
    }
}

pub(crate) fn check_point(name: &str, point: DVec3) -> Result<()> {
    if point.is_finite() && point.abs().max_element() <= MAX_COORDINATE {
        return Ok(());
    }
    Err(Error::usage(format!(
        "the {name} is {point}; each coordinate must be a number within {MAX_COORDINATE} of 0"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_are_right_handed_and_face_the_target() {
        for target in [[3.0, 1.0, -2.0], [0.0, 5.0, 0.0], [0.0, -5.0, 0.0], [-1.0, 0.0, 0.0]] {
            let [right, up, forward] = Camera::look_at([0.0; 3], target).unwrap().axes();
            assert!(forward.abs_diff_eq(DVec3::from(target).normalize().as_vec3(), 1e-6));
            assert!(right.cross(up).abs_diff_eq(-forward, 1e-6));
            assert!(up.y > -1e-6);
        }
    }

    #[test]
    fn cameras_without_a_direction_or_a_place_are_refused() {
        assert!(Camera::look_at([1.0; 3], [1.0; 3]).is_err());
        assert!(Camera::look_at([f64::NAN; 3], [1.0; 3]).is_err());
        assert!(Camera::look_at([2e9; 3], [1.0; 3]).is_err());
    }
}
