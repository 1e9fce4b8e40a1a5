//! Moving people among the cells of a scene, and what they can see.

use glam::{DVec3, IVec3};

use super::collision::{Body, Solid, cast_at_shapes};
use super::{Scene, check_length};
use crate::Result;
use crate::camera::check_point;
use crate::cells::{BlockId, Neighbourhood};
use crate::settings::Settings;

/// The longest move and the longest line of sight, in blocks.
const MAX_LENGTH: f64 = 1024.0;

/// The cells, and all that lies below the scene.
struct Obstacles<'a, 'b, F> {
    around: &'a mut Neighbourhood<'b, F>,
    bottom: i32,
}

impl<F: FnMut(IVec3) -> BlockId> Solid for Obstacles<'_, '_, F> {
    fn boxes(&mut self, cell: IVec3) -> Vec<[DVec3; 2]> {
        if cell.y < self.bottom {
            return vec![[cell.as_dvec3(), cell.as_dvec3() + 1.0]];
        }
        self.around.boxes(cell)
    }
}

impl Scene {
    /// Where a person's `feet` end up after `motion`, of up to 1,024 blocks. The body is a box of
    /// 0.6 by 1.8 blocks. It moves along X, Z and then Y, slides along what stops it, and on the
    /// level climbs what is at most `step` high. One that starts among blocks first rises out of
    /// them. Instances do not stop it.
    ///
    /// ```
    /// use voxray::{Block, Scene, Settings};
    ///
    /// let scene = Scene::empty();
    /// scene.set([2, 0, 0], scene.add_block(Block::standard("brick")?)?)?;
    /// let walk = |step| scene.move_body([0.5, 0.0, 0.5], [2.0, -1.0, 0.0], step, &Settings::default());
    /// assert!(walk(0.0)?.abs_diff_eq([1.7, 0.0, 0.5].into(), 1e-9));
    /// assert!(walk(1.0)?.abs_diff_eq([2.5, 1.0, 0.5].into(), 1e-9));
    /// # Ok::<(), voxray::Error>(())
    /// ```
    pub fn move_body(
        &self,
        feet: impl Into<DVec3>,
        motion: impl Into<DVec3>,
        step: f64,
        settings: &Settings,
    ) -> Result<DVec3> {
        let (feet, motion, bottom) = (feet.into(), motion.into(), self.offer().bottom());
        check_point("body", feet)?;
        check_length("body's motion", motion.length(), MAX_LENGTH)?;
        check_length("body's step", step, MAX_LENGTH)?;
        self.around(settings, |around| {
            let solid = &mut Obstacles { around, bottom };
            let mut body = Body { feet: feet.with_y(feet.y.max(bottom.into())) };
            body.climb_free(solid);
            body.stride(0, motion.x, step, solid);
            body.stride(2, motion.z, step, solid);
            body.sweep(1, motion.y, solid);
            body.feet
        })
    }

    /// Whether no block lies between two points, which may be up to 1,024 blocks apart.
    /// Blocks count with their real shapes; water and instances do not count.
    pub fn is_clear(
        &self,
        from: impl Into<DVec3>,
        to: impl Into<DVec3>,
        settings: &Settings,
    ) -> Result<bool> {
        let (from, to) = (from.into(), to.into());
        check_point("start of a line of sight", from)?;
        check_length("line of sight", from.distance(to), MAX_LENGTH)?;
        let (direction, length) = (to - from).normalize_and_length();
        self.around(settings, |around| cast_at_shapes(from, direction, length, around).is_none())
    }
}
