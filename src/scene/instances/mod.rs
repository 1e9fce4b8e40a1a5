//! Things that stand off the grid, and may move: shapes under transforms.

mod entity;
mod intersect;
mod shape;

use std::collections::BTreeMap;

use glam::DAffine3;

pub use self::entity::{Billboard, Entity};
pub use self::shape::{Geometry, Shape, ShapeWatch};
use crate::camera::MAX_COORDINATE;
use crate::{Error, Result};

/// The most instances that a scene holds at once.
pub const MAX_INSTANCES: usize = 100_000;
/// A transform may shrink or stretch any direction by this factor at most.
const MAX_STRETCH: f64 = 1e4;

/// Names one instance for as long as it is in its scene. No id is given out twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(u64);

impl InstanceId {
    /// Chunks have the numbers below this, and a float holds all up to twice as much exactly.
    pub(crate) const FIRST_NUMBER: u32 = (1 << 23) + 8;
    /// A prime, so that ids which differ only in their high bits get different numbers.
    const NUMBERS: u64 = 8_388_593;
    const NATIVE: u64 = 1 << 62;

    /// An id for something that the scene's source brings along, apart from all that users add.
    pub(crate) fn native(key: u32) -> Self {
        Self(Self::NATIVE | u64::from(key))
    }

    /// `key` has 60 bits at most.
    fn of_entity(key: u64) -> Self {
        Self(Self::NATIVE | Self::NATIVE >> 1 | key)
    }

    /// An id for one actor of an animation, while it shows one part.
    pub(crate) fn posed(actor: usize, part: usize) -> Self {
        Self(Self::NATIVE >> 1 | (part as u64) << 14 | actor as u64)
    }

    pub(crate) fn is_native(self) -> bool {
        self.0 >= Self::NATIVE
    }

    /// What [`View::Instance`](crate::View::Instance) shows for the instance.
    pub fn number(self) -> u32 {
        Self::FIRST_NUMBER + (self.0 % Self::NUMBERS) as u32
    }
}

/// A shape in the world.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub id: InstanceId,
    pub shape: Shape,
    /// From the shape's space to the world. It may scale, shear and mirror.
    pub transform: DAffine3,
}

/// The instances that users have added to a scene.
#[derive(Clone, Default)]
pub struct Instances {
    all: BTreeMap<InstanceId, Instance>,
    added: u64,
}

impl Instances {
    pub fn add(&mut self, shape: &Shape, transform: DAffine3) -> Result<InstanceId> {
        check_transform(transform)?;
        if self.all.len() >= MAX_INSTANCES {
            return Err(Error::usage(format!("a scene holds at most {MAX_INSTANCES} instances")));
        }
        let id = InstanceId(self.added);
        self.added += 1;
        self.all.insert(id, Instance { id, shape: shape.clone(), transform });
        Ok(id)
    }

    pub fn place(&mut self, id: InstanceId, transform: DAffine3) -> Result<()> {
        check_transform(transform)?;
        let gone = || Error::usage("the instance has been removed, or is of another scene");
        self.all.get_mut(&id).ok_or_else(gone)?.transform = transform;
        Ok(())
    }

    pub fn remove(&mut self, id: InstanceId) -> bool {
        self.all.remove(&id).is_some()
    }

    /// In the order in which they were added.
    pub fn iter(&self) -> impl Iterator<Item = &Instance> {
        self.all.values()
    }
}

/// Rays are taken into a shape's space, so its transform must have a well-behaved inverse.
fn check_transform(transform: DAffine3) -> Result<()> {
    let is_tame = |matrix: glam::DMat3| {
        matrix.to_cols_array().iter().all(|entry| entry.abs() <= MAX_STRETCH * (1.0 + 1e-9))
    };
    let fault = if !transform.is_finite() {
        "holds a number that is not finite".to_owned()
    } else if transform.translation.abs().max_element() > MAX_COORDINATE {
        format!("leads to {}, farther than {MAX_COORDINATE} from 0", transform.translation)
    } else if !(is_tame(transform.matrix3) && is_tame(transform.matrix3.inverse())) {
        format!("must scale by a factor from {} to {MAX_STRETCH}", 1.0 / MAX_STRETCH)
    } else {
        return Ok(());
    };
    Err(Error::usage(format!("the transform of an instance {fault}")))
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::cells::Block;

    fn ball() -> Shape {
        Shape::sphere(1.0, Block::matte([0.5; 3])).unwrap()
    }

    #[test]
    fn an_id_is_never_given_out_again() {
        let mut instances = Instances::default();
        let first = instances.add(&ball(), DAffine3::IDENTITY).unwrap();
        assert!(instances.remove(first) && !instances.remove(first));
        let second = instances.add(&ball(), DAffine3::IDENTITY).unwrap();
        assert!(first != second && first.number() != second.number());
        assert!(instances.place(first, DAffine3::IDENTITY).is_err());
        assert!(InstanceId::native(u32::MAX).number() < 1 << 24);
    }

    #[test]
    fn a_transform_that_rays_cannot_undo_is_refused_and_changes_nothing() {
        let mut instances = Instances::default();
        let mirrored = DAffine3::from_scale(DVec3::new(-2.0, 1e-4, 1e4));
        let id = instances.add(&ball(), mirrored).unwrap();
        for (transform, cause) in [
            (DAffine3::from_translation(DVec3::NAN), "not finite"),
            (DAffine3::from_translation(DVec3::X * 2e9), "farther than"),
            (DAffine3::from_scale(DVec3::new(1.0, 0.0, 1.0)), "must scale"),
            (DAffine3::from_scale(DVec3::splat(1e5)), "must scale"),
            (DAffine3::from_cols(DVec3::X, DVec3::X, DVec3::Z, DVec3::ZERO), "must scale"),
        ] {
            assert!(instances.place(id, transform).unwrap_err().to_string().contains(cause));
            assert!(instances.add(&ball(), transform).is_err());
        }
        assert!(instances.iter().map(|instance| instance.transform).eq([mirrored]));
    }
}
