//! Composes a view from among the trunks of a wood.

use std::f64::consts::TAU;

use glam::{DVec2, IVec2};

use super::{Scout, above, camera, ring};
use crate::Camera;
use crate::cells::blocks;

/// Blocks between the places that are tried.
const STEP: i32 = 13;
const MAX_RINGS: i32 = 400;
const PLACES: usize = 40;
const HEADINGS: u32 = 8;
const EYE_HEIGHT: f32 = 1.7;
/// Leaves glow and beams show against the light, and the sun is on this side all day.
const TOWARDS_NOON: DVec2 = DVec2::Y;

impl Scout<'_> {
    pub(super) fn woods(&mut self) -> Option<Camera> {
        let places = (0..MAX_RINGS).flat_map(ring).map(|cell| cell * STEP);
        let places: Vec<_> = places.filter(|&at| self.is_deep_in_woods(at)).take(PLACES).collect();
        let mut views = Vec::new();
        for at in places {
            let eye = above(at, self.survey.ground(at).top() as f32 + EYE_HEIGHT);
            for turn in 0..HEADINGS {
                let heading =
                    DVec2::from_angle(TAU * (f64::from(turn) + 0.3) / f64::from(HEADINGS));
                let view = camera(eye, heading, 6.0);
                let light = 2.0 * heading.dot(TOWARDS_NOON);
                views.extend(self.score_among_trunks(&view).map(|score| (score + light, view)));
            }
        }
        views.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    fn is_deep_in_woods(&mut self, at: IVec2) -> bool {
        let least = 0.4 * self.terrain.settings.tree_density;
        [IVec2::ZERO].into_iter().chain(ring(1).map(|step| step * 12)).all(|step| {
            let ground = self.survey.ground(at + step);
            ground.biome.name == "forest"
                && ground.top() > self.terrain.sea_level
                && !ground.cleared
                && self.terrain.tree_chance(at + step, ground.biome) > least
        })
    }

    /// A good view has trunks at many distances, depth between them, and some sky in its roof.
    fn score_among_trunks(&mut self, view: &Camera) -> Option<f64> {
        const REACH: f64 = 40.0;
        if self.crowding(view, 2.5) > 0.0 {
            return None;
        }
        let (sights, barks) = (self.sights(view, REACH), ["bark", "birch_bark"].map(blocks::id));
        let trunks = sights.iter().flatten().filter(|(_, block)| barks.contains(block)).count();
        let depths = sights.iter().map(|sight| sight.map_or(0.0, |(depth, _)| depth.sqrt()));
        let open = sights.iter().filter(|sight| sight.is_none()).count() as f64;
        let score = 3.0 * (trunks as f64).sqrt() + 0.06 * depths.sum::<f64>() + 0.8 * open.min(8.0);
        (trunks > 0).then(|| score - 200.0 * self.crowding(view, 7.0))
    }
}
