//! Good views of a scene.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec3, IVec3};

use super::{Origin, Scene};
use crate::{
    Camera, Error, Result,
    settings::Settings,
    world::{
        cells::{AIR, Offer, Spot},
        framing,
    },
};

/// A scene without a view of its own is searched for ground this far above and below height 0.
const SEARCHED_HEIGHT: i32 = 1024;
/// The eye is then this far above what was found.
const CLEARANCE: f64 = 20.0;

impl Scene {
    /// A good first view: what the player of a saved world saw last, or the source's own. Failing
    /// those, a scene that is shown whole fills the picture, and any other is seen from above the
    /// ground in its middle.
    ///
    /// `aspect` is width over height, and `fov` the vertical field of view in degrees.
    pub fn default_camera(&self, settings: &Settings, aspect: f64, fov: f64) -> Camera {
        let own = self.player().map(|player| player.camera());
        let camera = own.or_else(|| self.ground(settings).first_view()).unwrap_or_else(|| {
            if self.offer().whole { self.framed(aspect, fov) } else { self.overlook(settings) }
        });
        Camera { fov, ..camera }
    }

    /// A good view of a place of that kind: in the procedural world, the nearest to the origin.
    pub fn spot_camera(&self, spot: Spot, settings: &Settings) -> Result<Camera> {
        if !self.offer().spots.contains(&spot) {
            return Err(Error::usage(format!(
                "the spot {spot} is in the procedural world; leave out the spot or the scene file"
            )));
        }
        self.ground(settings).spot(spot)?.ok_or_else(|| {
            let remedy = "; try another world.seed, \
                or the default world.sea_level and terrain settings";
            let remedy = if self.has_generator() { remedy } else { "" };
            Error::usage(format!("this world has no {spot} near its origin{remedy}"))
        })
    }

    fn framed(&self, aspect: f64, fov: f64) -> Camera {
        let edits = self.edits();
        let placed = || edits.cells().filter(|&(_, block)| block != AIR);
        match &self.origin {
            Origin::Model(model, info) => {
                let voxels = || model.voxels().chain(placed());
                let count = info.voxels + placed().count() as u64;
                framing::frame(self.bounds(), voxels, count, aspect, fov)
            }
            _ => framing::frame(self.bounds(), std::iter::empty, 0, aspect, fov),
        }
    }

    fn overlook(&self, settings: &Settings) -> Camera {
        let Offer { bounds, water, far_sea, .. } = self.offer();
        let middle = ((bounds.min.as_i64vec3() + bounds.max.as_i64vec3()) / 2).as_ivec3();
        let level = 0.clamp(bounds.min.y, bounds.max.y);
        let heights =
            bounds.min.y.max(level - SEARCHED_HEIGHT)..=bounds.max.y.min(level + SEARCHED_HEIGHT);
        // A source that fails here is reported when it is drawn.
        let top = self
            .read(settings, |block_at| heights.rev().find(|&y| block_at(middle.with_y(y)) != AIR));
        let sea = if water || far_sea { settings.world.sea_level as i32 } else { i32::MIN };
        let foot: IVec3 = middle.with_y(top.ok().flatten().unwrap_or(level).max(sea));
        framing::facing(foot.as_dvec3() + DVec3::Y * CLEARANCE, -FRAC_PI_2, -15_f64.to_radians())
    }
}
