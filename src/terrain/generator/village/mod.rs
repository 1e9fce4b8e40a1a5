//! Deserted villages. They take the land as it is: each house has a footing of its own.

mod chapel;
mod greens;
mod house;
mod layout;
mod roof;
mod yard;

use glam::{IVec2, Vec3Swizzles};

use self::layout::{Layout, SQUARE};
#[cfg(test)]
pub use self::yard::SAMPLES;
use super::cover::Habitat;
use super::mason::{Mason, Placing};
use super::site::{Kind, Site};
use super::sketch::Sketch;
use super::{Field, Ruin, Survey, Terrain};
use crate::cells::Area;
use crate::random::Dice;

/// The side of the grid's cells.
const CELL: i32 = Kind::Village.cell();
/// No plot is further than this from the middle along an axis.
const RADIUS: i32 = 56;
/// Every world starts in the wild, so no village is nearer to the origin.
const LEAST_DISTANCE: i32 = 200;
const CANDIDATES: usize = 48;
/// How far along the first lane the village is seen from.
const VIEW: i32 = SQUARE + 8;
const EYE_HEIGHT: f64 = 1.62;

pub fn plan(terrain: &Terrain, cell: IVec2) -> Option<Site> {
    let mut dice = terrain.field(Field::Villages).at(cell).dice();
    if !dice.chance(terrain.settings.villages) {
        return None;
    }
    let (mut survey, margin) = (Survey::new(terrain, 1), RADIUS + 8);
    let places = [(); CANDIDATES]
        .map(|()| cell * CELL + IVec2::from([(); 2].map(|()| dice.whole(margin, CELL - margin))));
    let mut places: Vec<_> =
        places.into_iter().filter_map(|at| Some((unevenness(&mut survey, at)?, at))).collect();
    places.sort_by_key(|&(unevenness, _)| unevenness);
    places.into_iter().take(3).find_map(|(_, centre)| build(terrain, cell, centre, &mut dice))
}

fn build(terrain: &Terrain, cell: IVec2, centre: IVec2, dice: &mut Dice) -> Option<Site> {
    let mut sketch = Sketch::new(terrain, cell, CELL);
    let placing = Placing { origin: centre.extend(sketch.top(centre)).xzy(), turns: 0 };
    let mut mason = Mason { sketch: &mut sketch, dice, placing };
    Layout::new(&mut mason).build()?;
    let (y, z) = (mason.ground([0, VIEW]), VIEW);
    let slab = if mason.is_air([0, y, z]) { 0.0 } else { 0.5 };
    let eye = placing.point([0.0, f64::from(y) + slab + EYE_HEIGHT, z.into()]);
    Some(sketch.finish([eye, placing.point([-1.0, 4.0, 0.0])]))
}

/// How far the land around `centre` departs from its height, or `None` if it is no place to live.
fn unevenness(survey: &mut Survey, centre: IVec2) -> Option<i32> {
    let (cover, sea) = (survey.cover(centre), survey.terrain.sea_level);
    let is_green = cover.habitat == Habitat::Fertile && cover.biome.strata.len() == 1;
    if !is_green || cover.top < sea + 3 || centre.abs().max_element() < LEAST_DISTANCE {
        return None;
    }
    let around = Area::around(centre, RADIUS + Ruin::APRON);
    let mut ruins = around.cells(Ruin::CELL).columns().filter_map(|cell| survey.ruin(cell));
    if ruins.any(|ruin| ruin.area().overlaps(around)) {
        return None;
    }
    // The view must look down on the square, not up at its edge.
    let stand = survey.ground(centre + IVec2::Y * VIEW).top();
    let lane = Area::between([-1, SQUARE / 2 + 1], [1, VIEW / 2]).columns();
    let mut tops = lane.map(|step| survey.ground(centre + 2 * step).top());
    if !(0..=1).contains(&(stand - cover.top)) || tops.any(|top| top > stand) {
        return None;
    }
    let mut total = 0;
    for (spacing, reach, limit) in [(SQUARE - 1, 1, 1), (17, 1, 3), (18, 2, 8)] {
        for step in Area::between([-reach; 2], [reach; 2]).columns() {
            let ground = survey.ground(centre + step * spacing);
            let is_fit = ground.top() > sea && ground.biome.top == cover.biome.top;
            total +=
                Some((ground.top() - cover.top).abs()).filter(|&rise| is_fit && rise <= limit)?;
        }
    }
    Some(total)
}
