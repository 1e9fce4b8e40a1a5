//! Composes views of open country.
//!
//! Places are tried in rings around the origin. At each, a fan of height samples in every heading
//! is scored for what the spot should show. The best few are then checked for trees in the way.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::{Scout, Spot, above, camera, ring};
use crate::Camera;
use crate::terrain::generator::Ground;

/// Places are this share of a biome cell apart.
const STEPS_PER_BIOME: i32 = 16;
const MAX_RINGS: i32 = 14 * STEPS_PER_BIOME;
/// How many rings are searched after the first that has a view.
const EXTRA_RINGS: i32 = 12;
const HEADINGS: u32 = 16;
const FINALISTS: usize = 12;
/// Towards the sun, late in the morning and as it sets.
const MORNING_SUN: DVec2 = DVec2::new(0.7, 0.7);
const SETTING_SUN: DVec2 = DVec2::NEG_X;

/// What one sample of the fan shows.
struct Sight {
    ground: Ground,
    water: bool,
    /// The chance of a tree.
    trees: f32,
    /// The tangent of its angle above the eye.
    elevation: f32,
}

/// Samples at one distance, from left to right.
struct Row([Sight; 5]);

impl Row {
    fn mean(&self, value: impl Fn(&Sight) -> f32) -> f32 {
        self.0.iter().map(value).sum::<f32>() / self.0.len() as f32
    }

    fn water(&self) -> f32 {
        self.mean(|sight| f32::from(sight.water))
    }

    fn trees(&self) -> f32 {
        self.mean(|sight| sight.trees)
    }

    /// The share that is dry land of the spot's own biome.
    fn native(&self, spot: Spot) -> f32 {
        self.mean(|sight| f32::from(sight.ground.biome.name == spot.name() && !sight.water))
    }

    fn skyline(&self) -> f32 {
        self.0.iter().map(|sight| sight.elevation).fold(-1.0, f32::max)
    }

    fn centre(&self) -> &Sight {
        &self.0[2]
    }
}

impl Scout<'_> {
    pub(super) fn open_country(&mut self, spot: Spot) -> Option<Camera> {
        let step = self.terrain.settings.biome_size as i32 / STEPS_PER_BIOME;
        let (mut views, mut last_ring) = (Vec::new(), MAX_RINGS);
        for radius in 0..=MAX_RINGS {
            views.extend(ring(radius).filter_map(|cell| self.best_view_from(spot, cell * step)));
            if !views.is_empty() {
                last_ring = last_ring.min(radius + EXTRA_RINGS);
            }
            if radius == last_ring {
                break;
            }
        }
        views.sort_by(|a, b| b.0.total_cmp(&a.0));
        let finalists = views.into_iter().take(FINALISTS);
        let judged =
            finalists.map(|(score, view)| (score - 25.0 * self.crowding(&view, 26.0) as f32, view));
        judged.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    fn best_view_from(&mut self, spot: Spot, at: IVec2) -> Option<(f32, Camera)> {
        let ground = self.survey.ground(at);
        let above_sea = ground.height - self.terrain.sea_level as f32;
        let clearing = || {
            let trees = self.terrain.tree_chance(at, ground.biome);
            ground.biome.name == spot.name() && trees <= 0.25 * self.terrain.settings.tree_density
        };
        let (suits, lift, pitch) = match spot {
            Spot::Forest => (clearing(), 12.0, -4.0),
            Spot::Grassland => (clearing(), 9.0, -4.0),
            Spot::Desert => (clearing(), 13.0, -5.0),
            Spot::Mountains => ((70.0..125.0).contains(&ground.height), 42.0, 3.0),
            _ => (above_sea < 4.0, 9.0, -4.0),
        };
        if !suits || above_sea < 0.0 || ground.cleared {
            return None;
        }
        let eye = above(at, ground.height + lift);
        let views = (0..HEADINGS).filter_map(|turn| {
            let heading = DVec2::from_angle(TAU * f64::from(turn) / f64::from(HEADINGS));
            Some((self.score(spot, eye, heading)?, camera(eye, heading, pitch)))
        });
        views.max_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn look(&mut self, eye: DVec3, heading: DVec2, distance: f64) -> Row {
        Row([-0.7, -0.35, 0.0, 0.35, 0.7].map(|side| {
            let at = (eye.xz() + (heading + heading.perp() * side) * distance).as_ivec2();
            let ground = self.survey.ground(at);
            let water = ground.top() < self.terrain.sea_level;
            let trees = if water { 0.0 } else { self.terrain.tree_chance(at, ground.biome) };
            let elevation = (ground.height - eye.y as f32) / distance as f32;
            Sight { ground, water, trees, elevation }
        }))
    }

    /// How good a view is, or `None` if it does not show the spot.
    fn score(&mut self, spot: Spot, eye: DVec3, heading: DVec2) -> Option<f32> {
        let (sun, allowed) =
            if spot == Spot::Coast { (SETTING_SUN, 0.9..2.0) } else { (MORNING_SUN, -2.0..0.2) };
        let facing_sun = heading.dot(sun) as f32;
        if !allowed.contains(&facing_sun) {
            return None;
        }
        let mut look = |distance| self.look(eye, heading, distance);
        let far = Some(look(100.0)).filter(|far| match spot {
            Spot::Coast => far.centre().water,
            Spot::Mountains => true,
            _ => far.native(spot) > 0.7,
        })?;
        let distant =
            Some(look(190.0)).filter(|row| spot != Spot::Mountains || row.native(spot) > 0.3)?;
        let near = Some(look(18.0)).filter(|near| near.skyline() < -0.1)?;
        let (middle, backdrop) = (look(48.0), look(400.0));

        // Light from the side and a little behind shows both colour and form.
        let light = -(facing_sun + 0.4).abs();
        let open = -2.0 * near.trees() - 4.0 * middle.skyline().max(-0.2);
        let peaks = 8.0 * backdrop.mean(|sight| sight.elevation.clamp(0.0, 0.25));
        match spot {
            Spot::Forest => {
                let woods = middle.trees().min(0.45) + far.trees() + distant.trees();
                Some(light + open + peaks + 1.5 * woods + 2.0 * middle.water().min(0.4))
            }
            Spot::Grassland => {
                let meadow = middle.native(spot) + distant.native(spot) - middle.trees();
                Some(light + open + peaks + meadow + 3.0 * far.trees().min(0.2))
            }
            Spot::Desert => {
                let sand = middle.native(spot) + 2.0 * distant.native(spot) + backdrop.native(spot);
                let mesas = far.skyline().clamp(0.0, 0.2) + distant.skyline().clamp(0.0, 0.15);
                Some(light + open + sand + 6.0 * mesas + 4.0 * middle.trees())
            }
            Spot::Mountains => {
                let ridge = self.look(eye, heading, 270.0);
                let summit = ridge.centre().ground.height.max(distant.centre().ground.height);
                let range = ridge.mean(|sight| sight.ground.height) + summit;
                let woods = middle.trees() + far.trees() + far.water();
                let valley = -middle.skyline().max(-0.6) - far.skyline().max(-0.2);
                let fits = -10.0 * (distant.skyline() - 0.35).max(0.0);
                (summit > eye.y as f32).then_some(light + range / 40.0 + valley + woods + fits)
            }
            _ => {
                let offing = backdrop.centre();
                let bay = -(near.water() - 0.4).abs() - (middle.water() - 0.8).abs();
                let headland = 4.0 * far.trees().min(0.1) + 4.0 * distant.skyline().clamp(0.0, 0.2);
                let sunlit = (1..=12).all(|step| {
                    let at = eye.xz() + SETTING_SUN * f64::from(step * step) * 4.0;
                    self.survey.ground(at.as_ivec2()).height < eye.y as f32 - 6.0
                });
                (offing.water && offing.ground.biome.name == "ocean" && middle.centre().water)
                    .then_some(
                        bay + headland - 8.0 * middle.skyline().max(0.0)
                            + backdrop.water()
                            + 2.0 * f32::from(sunlit),
                    )
            }
        }
    }
}
