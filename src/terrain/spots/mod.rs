//! Finds good viewpoints in the terrain.

mod country;
mod sites;
#[cfg(test)]
mod tests;
mod woods;

use std::sync::Arc;

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::Landscape;
use super::generator::{SiteKind, Survey, Terrain};
use super::life::Colony;
use crate::Camera;
use crate::cells::Area;
use crate::cells::{AIR, BlockId, BlockTable, CellCache, CheckedSource, Spot, blocks};

/// A view over a forest where there is one, or else of whatever is at the origin.
pub fn first_view(terrain: &Terrain) -> Camera {
    let mut scout = Scout::new(terrain);
    let camera = scout.open_country(Spot::Forest).unwrap_or_else(|| {
        let top = scout.survey.ground(IVec2::ZERO).top().max(terrain.sea_level);
        camera(above(IVec2::ZERO, top as f32 + 20.0), DVec2::NEG_Y, -10.0)
    });
    scout.rise_until_clear(camera)
}

/// `None` if the settings leave the world without such a place.
pub fn view(terrain: &Terrain, spot: Spot) -> Option<Camera> {
    let mut scout = Scout::new(terrain);
    let camera = match spot {
        Spot::Village => return scout.village(),
        Spot::Cave => return scout.cave(),
        Spot::Forest => match scout.woods() {
            None => scout.open_country(spot),
            found => return found,
        },
        Spot::Ruins if terrain.settings.version == 1 => scout.first_ruins(),
        Spot::Ruins => sites::own_view(terrain, SiteKind::Ruin),
        Spot::Seabed => scout.seabed(),
        _ => scout.open_country(spot),
    };
    camera.map(|camera| scout.rise_until_clear(camera))
}

/// Whether a view passes through the block: air, water and small plants.
fn is_open(id: BlockId) -> bool {
    let form = blocks::standard()[usize::from(id)].form.as_ref();
    id == AIR || form.is_some_and(|form| form.boxes.is_empty())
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
    Camera::facing(eye, heading.to_angle(), pitch.to_radians())
}

/// Searches with cheap height samples, and checks what it finds against the voxels.
struct Scout<'a> {
    terrain: &'a Terrain,
    survey: Survey<'a>,
    voxels: CellCache,
}

impl<'a> Scout<'a> {
    fn new(terrain: &'a Terrain) -> Self {
        let voxels = CellCache::new(CheckedSource::new(
            Arc::new(Landscape(terrain.clone())),
            BlockTable::new(),
        ));
        Self { terrain, survey: Survey::new(terrain, 1), voxels }
    }

    fn first_ruins(&mut self) -> Option<Camera> {
        let ruin = (0..24).find_map(|radius| {
            let ruins = ring(radius).filter_map(|cell| self.survey.ruin(cell));
            ruins.min_by_key(|ruin| ruin.floor.xz().length_squared())
        })?;
        let [eye, target] = [[15.5, 6.0, 17.5], [-1.0, 4.0, -2.0]].map(DVec3::from);
        Camera::look_at(ruin.floor.as_dvec3() + eye, ruin.floor.as_dvec3() + target).ok()
    }

    /// Faces a colony that has everything, across a level bed with coral and no rock in the way.
    fn seabed(&mut self) -> Option<Camera> {
        let views = (0..300).flat_map(ring).filter_map(|cell| {
            let colony = Colony::find(self.terrain, &mut self.survey, cell)
                .filter(|colony| colony.vent && colony.school.is_some())?;
            let centre = colony.centre.xz();
            let at = centre + IVec2::new(9, -3);
            let bed = self.survey.ground(at).top();
            let mut rise = |to| (self.survey.ground(centre + to).top() - bed).abs();
            let suits = self.terrain.sea_level - bed == 12
                && rise(IVec2::ZERO) <= 1
                && ring(1).all(|step| rise(step * 12) <= 3);
            let camera = camera(above(at, bed as f32 + 3.8), (centre - at).as_dvec2(), 0.0);
            (suits && self.crowding(&camera, 7.0) < 0.02).then(|| (self.coral(&camera), camera))
        });
        views.take(12).max_by_key(|view| view.0).map(|view| view.1)
    }

    /// The blocks of coral in a square of the bed just ahead.
    fn coral(&mut self, camera: &Camera) -> usize {
        let kinds = ["coral", "yellow_coral"].map(blocks::id);
        let ahead = (camera.eye + camera.forward() * 10.0).as_ivec3();
        let columns = Area { min: ahead.xz() - 6, max: ahead.xz() + 6 }.columns();
        let cells = columns.flat_map(|at| (ahead.y - 5..ahead.y).map(move |y| at.extend(y).xzy()));
        cells.filter(|&cell| kinds.contains(&self.voxels.get(cell))).count()
    }

    /// Lifts the camera until no block is beside it or close in front of it.
    fn rise_until_clear(&mut self, mut camera: Camera) -> Camera {
        let around = [-1.0, 0.0, 1.0].map(|y| ring(1).map(move |step| step.as_dvec2().extend(y)));
        let around: Vec<_> = around.into_iter().flatten().map(DVec3::xzy).collect();
        while around.iter().any(|offset| !self.is_air(camera.eye + offset))
            || self.crowding(&camera, 4.0) > 0.0
        {
            camera.eye.y += 1.0;
        }
        camera
    }

    /// How much of a wide picture is filled by things nearer than `reach`, from 0 to 1. The
    /// nearer they are, the more they count.
    fn crowding(&mut self, camera: &Camera, reach: f64) -> f64 {
        let sights = self.sights(camera, reach);
        let nearness = sights.iter().flatten().map(|(depth, _)| 1.0 - depth / reach);
        nearness.sum::<f64>() / sights.len() as f64
    }

    /// For each pixel of a tiny, wide picture, the depth and the block that it shows within `reach`.
    fn sights(&mut self, camera: &Camera, reach: f64) -> Vec<Option<(f64, BlockId)>> {
        let [right, up, forward] = camera.axes().map(|axis| axis.as_dvec3());
        let pixels = Area { min: IVec2::new(-7, -3), max: IVec2::new(8, 4) };
        let sight = |pixel: IVec2| {
            let ray = forward + (right * f64::from(pixel.x) + up * f64::from(pixel.y)) / 7.0;
            let depths = (0..(2.0 * reach) as u32).map(|step| f64::from(step) / 2.0);
            let block_at =
                |depth: f64| self.voxels.get((camera.eye + ray * depth).floor().as_ivec3());
            depths.clone().zip(depths.map(block_at)).find(|&(_, block)| !is_open(block))
        };
        pixels.columns().map(sight).collect()
    }

    fn is_air(&mut self, point: DVec3) -> bool {
        is_open(self.voxels.get(point.floor().as_ivec3()))
    }
}
