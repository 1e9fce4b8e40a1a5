//! Good views of a scene.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec3, IVec3};

use super::Subject;
use super::vicinity::vicinity;
use crate::cells::{AIR, Offer, Region, Spot};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::studio::{Framing, Turntable};
use crate::{Camera, Error, Projection, Result};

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
        self.turntable(settings, &Framing { fov, ..Framing::new(aspect) }).camera
    }

    /// The first view under `framing`, and the axis for going round the scene from there. From a
    /// chosen angle, and in an orthographic picture, a world shows the land around its own view.
    pub fn turntable(&self, settings: &Settings, framing: &Framing) -> Turntable {
        let own = self.first_view.or_else(|| self.ground.under(settings).source.first_view());
        if self.offer().whole && (own.is_none() || framing.is_all_round) {
            return super::frame(&self.subject(), framing);
        }
        let (fov, projection) = (framing.fov, framing.projection);
        let camera = own.unwrap_or_else(|| self.overlook(settings));
        let is_overview = framing.angle.is_some() || projection == Projection::Orthographic;
        let is_overview = is_overview && !self.offer().whole;
        match is_overview.then(|| vicinity(self, &camera, projection, settings)).flatten() {
            Some(land) => super::frame(&land, framing),
            None => Turntable::around_focus(Camera { fov, projection, ..camera }, framing.angle),
        }
    }

    /// A good view of a place of that kind: in the procedural world, the nearest to the origin.
    pub fn spot_camera(&self, spot: Spot, settings: &Settings) -> Result<Camera> {
        if !self.offer().spots.contains(&spot) {
            return Err(Error::usage(format!(
                "the spot {spot} is in the procedural world; leave out the spot or the scene file"
            )));
        }
        self.ground.under(settings).source.spot(spot)?.ok_or_else(|| {
            let remedy = "; try another world.seed, \
                or the default world.sea_level and terrain settings";
            let remedy = if self.ground.follows_a_recipe() { remedy } else { "" };
            Error::usage(format!("this world has no {spot} near its origin{remedy}"))
        })
    }

    /// With room for every pose.
    fn subject(&self) -> Subject {
        let corners = self.poses.boxes().chain([self.bounds()]).flat_map(|it| [it.min, it.max]);
        let bounds = Region::enclosing(corners).expect("a box has corners");
        let mut subject = Subject::new(bounds, &self.blocks());
        let mut is_known = self.model().is_some();
        self.visit_blocks(|cell, block| {
            subject.add_voxel(cell, block);
            is_known = true;
        });
        if is_known {
            let edits = self.edits();
            let placed = edits.cells().filter(|&(_, block)| block != AIR);
            placed.for_each(|(cell, block)| subject.add_voxel(cell, block));
            self.poses.boxes().for_each(|region| subject.add_room(region));
        }
        subject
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
        let mut own = settings.clone();
        self.ground.complete(&mut own);
        let sea = if water || far_sea { own.world.sea_level as i32 } else { i32::MIN };
        let foot: IVec3 = middle.with_y(top.ok().flatten().unwrap_or(level).max(sea));
        Camera::facing(foot.as_dvec3() + DVec3::Y * CLEARANCE, -FRAC_PI_2, -15_f64.to_radians())
    }
}
