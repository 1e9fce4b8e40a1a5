//! Finding what a ray meets first.

use glam::{DVec3, IVec3};

use super::collision::{MAX_REACH, cast_at_shapes};
use super::instances::InstanceId;
use super::{Scene, check_length};
use crate::camera::check_point;
use crate::cells::BlockId;
use crate::settings::Settings;
use crate::{Error, Result};

/// Where a ray meets a scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// What it meets.
    pub target: Target,
    /// From the ray's origin, in blocks.
    pub distance: f64,
    /// The point on the surface.
    pub position: DVec3,
    /// The unit normal there, on the side that the ray comes from.
    pub normal: DVec3,
}

/// What a ray can meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// A cell, and the id of its block. The cell in front of a cube's face is one normal further.
    Cell(IVec3, BlockId),
    /// An instance that was added to the scene.
    Instance(InstanceId),
    /// The endless floor.
    Floor,
}

impl Scene {
    /// The first cell, instance or floor along a ray, within `reach` blocks, which may be up to
    /// 65,536. It needs no renderer. [`Camera::ray`] gives the ray through a pixel.
    ///
    /// Glass and leaves stop the ray, and stairs and plants where they are; water and sea life do
    /// not. A ray that starts among blocks first leaves them. `settings` shape the procedural world
    /// and show or hide the floor.
    ///
    /// ```
    /// use voxray::{Block, Scene, Settings, Target};
    ///
    /// let scene = Scene::empty();
    /// let gold = scene.add_block(Block::standard("gold")?)?;
    /// scene.set([0, 4, 0], gold)?;
    /// let hit = scene.cast_ray([0.5, 9.0, 0.5], [0.0, -1.0, 0.0], 100.0, &Settings::default())?;
    /// let hit = hit.expect("the block is in the way");
    /// assert_eq!((hit.target, hit.distance), (Target::Cell([0, 4, 0].into(), gold), 4.0));
    /// # Ok::<(), voxray::Error>(())
    /// ```
    ///
    /// [`Camera::ray`]: crate::Camera::ray
    pub fn cast_ray(
        &self,
        origin: impl Into<DVec3>,
        direction: impl Into<DVec3>,
        reach: f64,
        settings: &Settings,
    ) -> Result<Option<RayHit>> {
        let (origin, direction): (DVec3, DVec3) = (origin.into(), direction.into());
        if let Some(posed) = self.in_pose_of(settings)? {
            return posed.cast_ray(origin, direction, reach, settings);
        }
        check_point("ray's origin", origin)?;
        let direction = direction.try_normalize().ok_or_else(|| {
            Error::usage(format!("the ray's direction is {direction}; it must be finite and not 0"))
        })?;
        check_length("ray's reach", reach, MAX_REACH)?;
        let hit = |target, distance: f64, normal| RayHit {
            target,
            distance,
            position: origin + direction * distance,
            normal,
        };

        // As in the picture, the floor is there only from above.
        let floor = self
            .offer()
            .staged(settings)
            .floor
            .filter(|_| settings.scene.ground && direction.y < 0.0);
        let floor = floor.map(|height| (f64::from(height) - origin.y) / direction.y);
        let floor = floor.map(|distance| hit(Target::Floor, distance, DVec3::Y));
        let instances = self.instances().into_iter().filter_map(|instance| {
            let (distance, normal) = instance.intersect(origin, direction)?;
            Some(hit(Target::Instance(instance.id), distance, normal))
        });
        let nearest = (instances.chain(floor).filter(|hit| (0.0..=reach).contains(&hit.distance)))
            .min_by(|a, b| a.distance.total_cmp(&b.distance));

        let cell = self.around(settings, |around| {
            let reach = nearest.map_or(reach, |hit| hit.distance);
            let (cell, distance, normal) = cast_at_shapes(origin, direction, reach, around)?;
            Some(hit(Target::Cell(cell, (around.id_at)(cell)), distance, normal))
        })?;
        Ok(cell.or(nearest))
    }
}
