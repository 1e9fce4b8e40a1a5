//! Shapes that stand still among the cells of a source, and are loaded with them.

use glam::{DAffine3, DMat3, DVec3, IVec3};

use super::{Instance, InstanceId, Shape, check_transform};

/// A mob, a painting or the like.
#[derive(Clone, Debug, PartialEq)]
pub struct Entity {
    /// Where it stands.
    pub cell: IVec3,
    /// It comes and goes with the chunk of this cell, the nearest that its source is asked for.
    pub home: IVec3,
    instance: Instance,
    billboard: Option<Billboard>,
}

/// How an entity turns to the view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Billboard {
    pub pivot: DVec3,
    /// Its yaw and its pitch in radians; `None` for those that follow the view. With both at 0, its
    /// +Z is the world's.
    pub angles: [Option<f64>; 2],
}

impl Entity {
    /// `key` tells it from all others of its source. `None` if no ray could undo the transform.
    pub fn new(key: u64, cell: IVec3, shape: Shape, transform: DAffine3) -> Option<Self> {
        check_transform(transform).ok()?;
        let instance = Instance { id: InstanceId::of_entity(key), shape, transform };
        Some(Self { cell, home: cell, instance, billboard: None })
    }

    pub fn on_billboard(self, billboard: Option<Billboard>) -> Self {
        Self { billboard, ..self }
    }

    pub fn shifted(mut self, by: IVec3) -> Self {
        (self.cell, self.home) = (self.cell + by, self.home + by);
        self.instance.transform.translation += by.as_dvec3();
        self.billboard.iter_mut().for_each(|billboard| billboard.pivot += by.as_dvec3());
        self
    }

    /// As a camera sees it that looks along `forward`.
    pub fn seen_along(&self, forward: DVec3) -> Instance {
        let mut instance = self.instance.clone();
        if let Some(Billboard { pivot, angles: [yaw, pitch] }) = self.billboard {
            let turn = DMat3::from_rotation_y(yaw.unwrap_or((-forward.x).atan2(-forward.z)))
                * DMat3::from_rotation_x(pitch.unwrap_or(forward.y.clamp(-1.0, 1.0).asin()));
            let around = DAffine3::from_mat3_translation(turn, pivot - turn * pivot);
            instance.transform = around * instance.transform;
        }
        instance
    }
}

#[cfg(test)]
#[test]
fn a_billboard_turns_its_front_to_the_view_around_its_pivot() {
    let (pivot, forward) = (DVec3::new(5.0, 70.0, -3.0), DVec3::new(2.0, -1.0, 2.0) / 3.0);
    let shape = Shape::sphere(1.0, crate::Block::default()).unwrap();
    let entity = Entity::new(0, IVec3::ZERO, shape, DAffine3::from_translation(pivot)).unwrap();
    let seen = |angles| {
        let billboard = entity.clone().on_billboard(Some(Billboard { pivot, angles }));
        billboard.shifted(IVec3::X).seen_along(forward).transform
    };
    assert!(seen([None, None]).matrix3.z_axis.abs_diff_eq(-forward, 1e-9));
    assert!(seen([None, Some(0.0)]).matrix3.y_axis.abs_diff_eq(DVec3::Y, 1e-9));
    assert!(seen([None, None]).translation.abs_diff_eq(pivot + DVec3::X, 1e-9));
}
