//! Where the instances stand in this frame, and how they have moved since the one before.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, IVec3};

use super::shapes::{ResidentShape, Shapes};
use crate::gpu::affine_rows;
use crate::render::shaders::{self, FORM_PANEL};
use crate::scene::instances::{Instance, InstanceId};

pub struct Posed {
    pub instance: Instance,
    previous: DAffine3,
    /// The farthest that any of its points has moved since the previous frame.
    pub speed: f32,
    is_new: bool,
}

/// What has happened to the instances since the previous frame.
#[derive(Clone, Copy, Default)]
pub struct Movement {
    pub anything: bool,
    /// One has appeared, gone or started to move, so no ray of the previous frame has reported its
    /// speed.
    pub has_abrupt_instance: bool,
}

#[derive(Default)]
pub struct Poses {
    all: Vec<Posed>,
    /// Without a previous frame, nothing counts as new or moved.
    has_past: bool,
    version: u64,
}

impl Poses {
    /// Whether [`Self::advance`] would change nothing, which for many instances is far quicker to tell.
    pub fn rest_as(&self, instances: &[Instance]) -> bool {
        let is_same = |(old, new): (&Posed, &Instance)| !old.is_changed() && old.instance == *new;
        self.has_past
            && self.all.len() == instances.len()
            && self.all.iter().zip(instances).all(is_same)
    }

    pub fn advance(&mut self, instances: Vec<Instance>, shapes: &Shapes) -> Movement {
        let was_moving = self.all.iter().any(Posed::is_changed);
        let mut before: HashMap<InstanceId, Posed> =
            self.all.drain(..).map(|posed| (posed.instance.id, posed)).collect();
        let mut movement = Movement::default();
        // A source's own instances, such as fish, appear out of sight or already moving, so they do
        // not count.
        let mut note_abrupt = |posed: &Posed| {
            movement.has_abrupt_instance |= self.has_past && !posed.instance.id.is_native();
        };
        for instance in instances {
            let old = before.remove(&instance.id);
            let previous = old
                .as_ref()
                .filter(|_| self.has_past)
                .map_or(instance.transform, |old| old.instance.transform);
            let speed = farthest_shift(shapes.get(&instance.shape), previous, instance.transform);
            let posed = Posed { instance, previous, speed, is_new: old.is_none() };
            if old.is_none_or(|old| old.speed == 0.0 && speed > 0.0) {
                note_abrupt(&posed);
            }
            self.all.push(posed);
        }
        before.values().for_each(note_abrupt);

        movement.anything = !before.is_empty() || self.all.iter().any(Posed::is_changed);
        self.version += u64::from(movement.anything || was_moving || !self.has_past);
        self.has_past = true;
        movement
    }

    pub fn forget_motion(&mut self) {
        self.has_past = false;
    }

    pub fn all(&self) -> &[Posed] {
        &self.all
    }

    /// Differs whenever a pose or a speed does.
    pub fn version(&self) -> u64 {
        self.version
    }
}

impl Posed {
    pub fn is_changed(&self) -> bool {
        self.is_new || self.speed > 0.0
    }

    /// From the space of the mesh to the world around `origin`.
    pub fn to_world(&self, shape: &ResidentShape, origin: IVec3) -> DAffine3 {
        DAffine3::from_translation(-origin.as_dvec3()) * self.instance.transform * shape.to_shape
    }

    /// With `has_motion` off, shaders take the instance to have stood where it stands.
    pub fn record(&self, shape: &ResidentShape, origin: IVec3, has_motion: bool) -> shaders::Pose {
        let (to_world, shift) =
            (self.to_world(shape, origin), DAffine3::from_translation(-origin.as_dvec3()));
        let previous = if has_motion { self.previous } else { self.instance.transform };
        let to_previous = (shift * previous) * (shift * self.instance.transform).inverse();
        // A panel has no voxels, however small the cells of its mesh.
        let unit = if shape.form == FORM_PANEL { self.instance.transform } else { to_world };
        shaders::Pose {
            to_mesh: affine_rows(to_world.inverse().as_affine3a()),
            to_previous: affine_rows(to_previous.as_affine3a()),
            map_scale: shape.map_scale,
            density: unit.matrix3.determinant().abs().cbrt().recip() as f32,
            speed: self.speed,
            ..Default::default()
        }
    }

    pub fn bounding_box(&self, shape: &ResidentShape, origin: IVec3) -> shaders::Box {
        let transform = self.instance.transform;
        // Shaders invert the box, so that of a panel needs a thickness.
        let half_size = shape.half_size.max(DVec3::splat(1e-3 * shape.half_size.max_element()));
        let thinnest = (0..3).map(|axis| transform.matrix3.col(axis).length());
        shaders::Box {
            centre: (transform.translation - origin.as_dvec3()).as_vec3(),
            axes: [0, 1, 2].map(|axis| (transform.matrix3.col(axis) * half_size[axis]).as_vec3()),
            detail_size: (shape.detail_size * thinnest.fold(f64::MAX, f64::min)) as f32,
            speed: self.speed,
            ..Default::default()
        }
    }
}

/// A bound on how far any point of the shape's box lies from where it was.
fn farthest_shift(shape: &ResidentShape, before: DAffine3, now: DAffine3) -> f32 {
    let turned = now.matrix3 - before.matrix3;
    let corners = (0..3).map(|axis| turned.col(axis).length() * shape.half_size[axis]);
    (now.translation.distance(before.translation) + corners.sum::<f64>()) as f32
}
