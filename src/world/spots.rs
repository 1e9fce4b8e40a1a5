//! Finds good viewpoints in the terrain.
//!
//! Places are tried in rings around the origin. At each, a fan of height samples in several
//! headings is scored for what the spot should show, and the best of the nearest wins.

use std::{f64::consts::TAU, sync::Arc};

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::{
    blocks::AIR,
    life::Colony,
    source::Voxels,
    terrain::{Ground, Ruin, Survey, Terrain},
};
use crate::{Camera, Projection, settings::choice};

choice! {
    /// A kind of place in the procedural world.
    Spot {
        /// Meadows with scattered trees.
        Grassland = "grassland",
        /// Groves, seen from a clearing.
        Forest = "forest",
        /// Dunes, cacti and table mountains.
        Desert = "desert",
        /// Snowy peaks.
        Mountains = "mountains",
        /// A beach that faces the sunset.
        Coast = "coast",
        /// Under water, among seaweed, bubbles and fish.
        Seabed = "seabed",
        /// A ruined temple with lamps, glass and metal.
        Ruins = "ruins",
    }
}

/// Places are this share of a biome cell apart.
const STEPS_PER_BIOME: i32 = 16;
const MAX_RINGS: i32 = 14 * STEPS_PER_BIOME;
/// How many rings are searched after the first that has a view.
const EXTRA_RINGS: i32 = 14;
const HEADINGS: u32 = 16;
/// The heading of the setting sun.
const WEST: DVec2 = DVec2::NEG_X;

/// A forest where there is one, or else whatever is at the origin.
pub fn first_view(terrain: &Terrain) -> Camera {
    view(terrain, Spot::Forest).unwrap_or_else(|| {
        let top = Survey::new(terrain, 1).ground(IVec2::ZERO).top().max(terrain.sea_level);
        rise_until_clear(terrain, camera(above(IVec2::ZERO, top as f32 + 20.0), WEST, -10.0))
    })
}

/// `None` if the settings leave the world without such a place.
pub fn view(terrain: &Terrain, spot: Spot) -> Option<Camera> {
    let mut scout = Scout { terrain, survey: Survey::new(terrain, 1) };
    let camera = match spot {
        Spot::Ruins => scout.ruins(),
        Spot::Seabed => scout.seabed(),
        _ => scout.landscape(spot),
    };
    camera.map(|camera| rise_until_clear(terrain, camera))
}

/// The cells at a chessboard distance of `radius` from the origin.
fn ring(radius: i32) -> impl Iterator<Item = IVec2> {
    let side = (-radius..radius).map(move |along| IVec2::new(along, radius));
    let centre = (radius == 0).then_some(IVec2::ZERO);
    side.flat_map(|cell| [cell, cell.perp(), -cell, -cell.perp()]).chain(centre)
}

fn above(at: IVec2, height: f32) -> DVec3 {
    (at.as_dvec2() + 0.5).extend(height.into()).xzy()
}

/// `pitch` is in degrees.
fn camera(eye: DVec3, heading: DVec2, pitch: f64) -> Camera {
    Camera {
        eye,
        yaw: heading.to_angle(),
        pitch: pitch.to_radians(),
        fov: Camera::DEFAULT_FOV,
        projection: Projection::default(),
        focus_distance: 32.0,
        aperture: 0.0,
    }
}

/// Lifts the camera until no block is near it or close in front of it.
fn rise_until_clear(terrain: &Terrain, mut camera: Camera) -> Camera {
    let mut voxels = Voxels::new(Arc::new(terrain.clone()));
    while !is_clear(&mut voxels, &camera) {
        camera.eye.y += 1.0;
    }
    camera
}

fn is_clear(voxels: &mut Voxels, camera: &Camera) -> bool {
    let mut is_air = |offset: DVec3| voxels.get((camera.eye + offset).floor().as_ivec3()) == AIR;
    let around =
        (0..27).map(|index| DVec3::from([index % 3, index / 3 % 3, index / 9].map(f64::from)));
    let ahead = (-4..=4).flat_map(|column| {
        let ray = camera.forward() + camera.right() * f64::from(column) * 0.15;
        (2..20).map(move |step| ray * f64::from(step) * 0.5)
    });
    around.map(|offset| offset - 1.0).chain(ahead).all(&mut is_air)
}

struct Scout<'a> {
    terrain: &'a Terrain,
    survey: Survey<'a>,
}

/// What one sample of the fan shows.
struct Sight {
    ground: Ground,
    water: bool,
    /// The chance of a tree.
    trees: f32,
    /// The tangent of its angle above the eye.
    elevation: f32,
}

impl Scout<'_> {
    fn ruins(&mut self) -> Option<Camera> {
        let ruin = (0..24).find_map(|radius| {
            let ruins = ring(radius).filter_map(|cell| self.survey.ruin(cell));
            ruins.min_by_key(|ruin: &Ruin| ruin.floor.xz().length_squared())
        })?;
        let floor = ruin.floor.as_dvec3();
        Camera::look_at(floor + DVec3::new(16.5, 7.0, 18.5), floor + DVec3::new(-1.0, 3.5, -2.0))
            .ok()
    }

    /// Faces a colony that has everything, from where no rock is in the way.
    fn seabed(&mut self) -> Option<Camera> {
        let mut voxels = Voxels::new(Arc::new(self.terrain.clone()));
        (0..300).flat_map(ring).find_map(|cell| {
            let colony = Colony::find(self.terrain, &mut self.survey, cell)?;
            let at = colony.centre.xz() + IVec2::new(-5, -9);
            let ground = self.survey.ground(at);
            let depth = self.terrain.sea_level - ground.top();
            let level = (ground.top() - colony.centre.y).abs() <= 1;
            let eye = above(at, ground.top() as f32 + 3.2);
            let camera = camera(eye, (colony.centre.xz() - at).as_dvec2(), 4.0);
            let suits =
                colony.vent && colony.school.is_some() && (12..=14).contains(&depth) && level;
            (suits && is_clear(&mut voxels, &camera)).then_some(camera)
        })
    }

    fn landscape(&mut self, spot: Spot) -> Option<Camera> {
        let step = self.terrain.settings.biome_size as i32 / STEPS_PER_BIOME;
        let mut best: Option<(f32, Camera)> = None;
        let mut last_ring = MAX_RINGS;
        for radius in 0..=MAX_RINGS {
            for at in ring(radius).map(|cell| cell * step) {
                let Some(height) = self.eye_height(spot, at) else { continue };
                for turn in 0..HEADINGS {
                    let heading = DVec2::from_angle(TAU * f64::from(turn) / f64::from(HEADINGS));
                    let Some((score, pitch)) = self.score(spot, above(at, height), heading) else {
                        continue;
                    };
                    last_ring = last_ring.min(radius + EXTRA_RINGS);
                    if best.is_none_or(|best| score > best.0) {
                        best = Some((score, camera(above(at, height), heading, pitch)));
                    }
                }
            }
            if radius >= last_ring {
                break;
            }
        }
        best.map(|best| best.1)
    }

    /// The height of the eye over `at`, if that is a place to stand.
    fn eye_height(&mut self, spot: Spot, at: IVec2) -> Option<f32> {
        let ground = self.survey.ground(at);
        let above_sea = ground.height - self.terrain.sea_level as f32;
        let in_biome = ground.biome.name == spot.name() && above_sea > 1.0 && !ground.cleared;
        let open = || {
            self.terrain.tree_chance(at, ground.biome)
                < 0.2 * self.terrain.settings.tree_density + 0.01
        };
        let (suits, lift) = match spot {
            Spot::Forest => (in_biome && open(), 13.0),
            Spot::Grassland => (in_biome && open(), 9.0),
            Spot::Desert => (in_biome, 8.0),
            Spot::Mountains => (above_sea > 0.0 && (80.0..135.0).contains(&ground.height), 30.0),
            Spot::Coast => ((0.0..4.0).contains(&above_sea), 9.0),
            Spot::Seabed | Spot::Ruins => (false, 0.0),
        };
        suits.then_some(ground.height + lift)
    }

    /// Five samples from left to right, `distance` blocks ahead.
    fn look(&mut self, eye: DVec3, heading: DVec2, distance: f64) -> [Sight; 5] {
        [-0.7, -0.35, 0.0, 0.35, 0.7].map(|side| {
            let at = (eye.xz() + (heading + heading.perp() * side) * distance).as_ivec2();
            let ground = self.survey.ground(at);
            let water = ground.top() < self.terrain.sea_level;
            let trees = if water { 0.0 } else { self.terrain.tree_chance(at, ground.biome) };
            let elevation = (ground.height - eye.y as f32) / distance as f32;
            Sight { ground, water, trees, elevation }
        })
    }

    /// How good a view is, and its pitch; `None` if it does not show the spot at all.
    fn score(&mut self, spot: Spot, eye: DVec3, heading: DVec2) -> Option<(f32, f64)> {
        let mean = |row: &[Sight; 5], value: &dyn Fn(&Sight) -> f32| {
            row.iter().map(value).sum::<f32>() / 5.0
        };
        let water = |row: &_| mean(row, &|sight| f32::from(sight.water));
        let trees = |row: &_| mean(row, &|sight| sight.trees);
        let skyline =
            |row: &[Sight; 5]| row.iter().map(|sight| sight.elevation).fold(-1.0, f32::max);
        let native = |row: &_| {
            mean(row, &|sight| f32::from(sight.ground.biome.name == spot.name() && !sight.water))
        };

        let near = self.look(eye, heading, 18.0);
        if skyline(&near) > -0.1 {
            return None;
        }
        let [middle, far, distant] = [48.0, 100.0, 190.0].map(|to| self.look(eye, heading, to));
        let open = -2.0 * trees(&near) - 4.0 * skyline(&middle).max(-0.2);
        let mut backdrop = || skyline(&self.look(eye, heading, 420.0)).clamp(0.0, 0.25) * 4.0;
        let (shows, score, pitch) = match spot {
            Spot::Forest => {
                let pond = water(&middle).min(0.4) + water(&far).min(0.2);
                let woods = trees(&middle).min(0.45) + trees(&far) + trees(&distant);
                (native(&far) > 0.5, open + 1.5 * woods + pond + backdrop(), -7.0)
            }
            Spot::Grassland => {
                let meadow = native(&middle) + native(&far) + native(&distant) - trees(&middle);
                (native(&far) > 0.7, open + meadow + trees(&far).min(0.2) * 3.0 + backdrop(), -5.0)
            }
            Spot::Desert => {
                let sand = native(&middle) + native(&far) + 2.0 * native(&distant);
                let mesas = skyline(&far).clamp(0.0, 0.2) + skyline(&distant).clamp(0.0, 0.15);
                (native(&far) > 0.9, open + sand + 6.0 * mesas, -4.0)
            }
            Spot::Mountains => {
                let peak =
                    distant[1..4].iter().map(|sight| sight.ground.height).fold(0.0, f32::max);
                let valley = -skyline(&middle).max(-0.6) - skyline(&far).max(-0.2);
                (native(&distant) > 0.5 && peak > eye.y as f32, peak / 30.0 + 1.5 * valley, 4.0)
            }
            Spot::Coast => {
                let offing = self.look(eye, heading, 420.0);
                let ocean = offing[2].water && offing[2].ground.biome.name == "ocean";
                let bay = -(water(&near) - 0.3).abs() - (water(&middle) - 0.6).abs();
                let headland = trees(&far).min(0.2) * 4.0 + skyline(&distant).clamp(0.0, 0.2) * 5.0;
                let sunset = heading.dot(WEST) as f32;
                (ocean && far[2].water && sunset > 0.9, bay + headland + water(&offing), -5.0)
            }
            Spot::Seabed | Spot::Ruins => (false, 0.0, 0.0),
        };
        shows.then_some((score, pitch))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::{Scene, blocks, testing::settings};

    #[test]
    fn every_spot_shows_its_kind_of_place_from_open_air() {
        let scene = Scene::procedural();
        for seed in [1, 2, 77] {
            let settings = settings(&format!("world.seed={seed}"));
            let mut voxels = scene.voxels(&settings);
            for &spot in Spot::ALL {
                let camera = scene.spot_camera(spot, &settings).unwrap();
                assert_eq!(camera.eye.y < 62.0, spot == Spot::Seabed);
                let [right, up, forward] = camera.axes().map(|axis| axis.as_dvec3());
                let mut seen = Vec::new();
                for pixel in 0..32 * 18 {
                    let (x, y) = (f64::from(pixel % 32 - 16), f64::from(pixel / 32 - 9));
                    let ray = forward + (right * x + up * y) / 16.0;
                    let cells = (0..260).map(|step| (camera.eye + ray * f64::from(step)).floor());
                    let mut hits =
                        cells.map(|cell| (cell.y, voxels.get(cell.as_ivec3()))).enumerate();
                    if let Some((step, (height, block))) = hits.find(|hit| hit.1.1 != AIR) {
                        assert!(step > 1, "{spot} of seed {seed} is hemmed in");
                        seen.push((height, block));
                    }
                }
                let shows = |name| seen.iter().filter(|hit| hit.1 == blocks::id(name)).count();
                let count = match spot {
                    Spot::Grassland => shows("grass") / 8,
                    Spot::Forest => {
                        shows("leaves") + shows("birch_leaves") + shows("spruce_leaves")
                    }
                    Spot::Desert => shows("dune_sand") / 8,
                    Spot::Mountains => shows("snow"),
                    Spot::Coast | Spot::Seabed => {
                        seen.iter().filter(|hit| hit.0 < 61.0).count() / 8
                    }
                    Spot::Ruins => shows("brick").min(shows("marble")),
                };
                assert!(count >= 8, "{spot} of seed {seed}: {count}");
            }
        }
    }

    #[test]
    fn a_world_without_the_place_says_so_and_still_has_a_first_view() {
        let (scene, dry) = (Scene::procedural(), settings("world.sea_level=0"));
        let error = scene.spot_camera(Spot::Coast, &dry).unwrap_err();
        assert!(error.to_string().contains("no coast"));
        let camera = scene.default_camera(&settings("world.sea_level=200"), 1.5, 60.0);
        assert!(camera.eye.y > 200.0 && camera.check().is_ok());
    }
}
