//! Caves and overhangs. They only take rock away, so the land keeps its heights.
//!
//! A cave is a hall under an opening to the sky, with a lake of lava. Passages wind from it to
//! smaller chambers, and one climbs to the surface.

mod dressing;
mod hollow;

use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};

use self::hollow::{Carver, Hollow};
use super::plants::direction;
use super::site::{Kind, Site};
use super::sketch::Sketch;
use super::{Field, Ruin, Survey, Terrain};
use crate::cells::Area;
use crate::random::Dice;

/// The sides of the grids' cells.
const CELL: i32 = Kind::Cave.cell();
const OVERHANG_CELL: i32 = Kind::Overhang.cell();
/// No passage leads further from the hall along an axis.
const REACH: i32 = 72;
/// The ground at the start of every world is solid.
const LEAST_DISTANCE: i32 = 160;

pub fn plan(terrain: &Terrain, cell: IVec2) -> Option<Site> {
    let seed = terrain.field(Field::Caves).at(cell);
    let mut dice = seed.dice();
    if !dice.chance(terrain.settings.caves) {
        return None;
    }
    let (mut sketch, margin) = (Sketch::new(terrain, cell, CELL), REACH + 20);
    // Even land lets the hall come close under it, and the sun in.
    let (anchor, lowest) = (0..4).find_map(|_| {
        let at = cell * CELL + IVec2::from([(); 2].map(|()| dice.whole(margin, CELL - margin)));
        let around = Area::between([-1; 2], [1; 2]).columns();
        let tops: Vec<_> = around.map(|step| sketch.top(at + step * 18)).collect();
        let (&lowest, highest) = tops.iter().min().zip(tops.iter().max())?;
        let is_fit = lowest > terrain.sea_level + 1 && (44..130).contains(&lowest);
        (is_fit && highest - lowest <= 7 && at.abs().max_element() >= LEAST_DISTANCE)
            .then_some((at, lowest))
    })?;
    let settled = settled(&mut sketch.survey, Area::around(anchor, margin));
    if settled.iter().any(|area| area.grown(32).contains(anchor)) {
        return None;
    }

    let mut carver = Carver { sketch, anchor, seed, is_banded: true, settled };
    let (radius, height) = (dice.between(20.0, 25.0), dice.between(17.0, 20.0));
    // The afternoon sun then crosses the view, from the opening on the left.
    let ahead = direction(dice.between(3.9, 4.5));
    let hall = Hall { floor: (lowest as f32 - 3.0 - height).round(), radius, height, ahead };
    hall.carve(&mut carver);
    let grottos = [1.7, 4.4].map(|angle| hall.side_chamber(&mut carver, angle, &mut dice));
    hall.way_out(&mut carver, &mut dice);
    carver.flood(hall.floor as i32 - 1);
    hall.dress(&mut carver, &mut dice);
    for grotto in grottos {
        dress_grotto(&mut carver, grotto, &mut dice);
    }
    carver.rim(&mut dice);
    let corner = anchor.extend(0).xzy().as_dvec3();
    let view = [hall.eye(), hall.point(0.3, 0.0, 8.0)].map(|point| corner + point.as_dvec3());
    Some(carver.sketch.finish(view))
}

/// A shelter that runs along the foot of a cliff. In a thin ridge it becomes an arch.
pub fn plan_overhang(terrain: &Terrain, cell: IVec2) -> Option<Site> {
    let seed = terrain.field(Field::Overhangs).at(cell);
    let mut dice = seed.dice();
    if !dice.chance(terrain.settings.caves) {
        return None;
    }
    let mut sketch = Sketch::new(terrain, cell, OVERHANG_CELL);
    let (anchor, uphill) = (0..4).find_map(|_| {
        let at = cell * OVERHANG_CELL + IVec2::from([(); 2].map(|()| dice.whole(32, 64)));
        let mut rise = |step: IVec2| (sketch.top(at + step * 6) - sketch.top(at - step * 6)) as f32;
        let slope = Vec2::new(rise(IVec2::X), rise(IVec2::Y)) / 12.0;
        (slope.length() > 1.3).then(|| (at, slope.normalize()))
    })?;
    let floor = sketch.top(anchor) - 5;
    if floor <= terrain.sea_level {
        return None;
    }
    let area = Area::around(anchor, 32);
    let settled = settled(&mut sketch.survey, area);
    let mut carver = Carver { sketch, anchor, seed, is_banded: false, settled };
    let (depth, length) = (dice.between(8.0, 11.0), dice.between(5.0, 12.0));
    let ends = [-length, length]
        .map(|it| (uphill * 4.0 + uphill.perp() * it).extend(floor as f32 + 2.5).xzy());
    carver.carve(Hollow { ends, radius: depth, squash: dice.between(0.4, 0.55), drop: 2.5 });
    carver.rim(&mut dice);
    let view = [-24.0, 0.0]
        .map(|it| (anchor.as_dvec2() + uphill.as_dvec2() * it).extend(floor.into()).xzy());
    Some(carver.sketch.finish(view))
}

/// The ruins and villages that reach into `area`.
fn settled(survey: &mut Survey, area: Area) -> Vec<Area> {
    let villages = survey.terrain.sites(Kind::Village, area).map(|site| site.area);
    let ruins = area.cells(Ruin::CELL).columns().filter_map(|cell| survey.ruin(cell));
    ruins.map(|ruin| ruin.area().grown(4)).chain(villages).collect()
}

struct Hall {
    floor: f32,
    radius: f32,
    height: f32,
    /// The way that its view looks.
    ahead: Vec2,
}

impl Hall {
    /// Ahead and to the right in radii from the middle, and up in blocks from the floor.
    fn point(&self, ahead: f32, right: f32, up: f32) -> Vec3 {
        (self.ahead.rotate(Vec2::new(ahead, right)) * self.radius).extend(self.floor + up).xzy()
    }

    fn eye(&self) -> Vec3 {
        self.point(-0.72, 0.0, 5.0)
    }

    fn carve(&self, carver: &mut Carver) {
        let Self { radius, height, .. } = *self;
        carver.carve(Hollow::chamber(self.point(0.0, 0.0, 0.5), radius, height));
        carver.carve(Hollow::chamber(self.point(0.9, -0.4, 0.0), 0.6 * radius, 0.65 * height));
        carver.carve(Hollow::chamber(self.point(0.55, 0.6, 1.5), 0.55 * radius, 0.7 * height));
        // One shaft lets in the sun at noon, and one in the afternoon.
        for (foot, mouth) in [(-0.1, -0.3), (-0.15, -1.1)] {
            let mouth = self.point(0.42, mouth, 0.0);
            let surface = carver.sketch.top(carver.cell(mouth).xz()) as f32 + 1.0;
            let ends = [self.point(0.45, foot, 0.5 * height), mouth.with_y(surface)];
            carver.carve(Hollow { ends, radius: 0.3 * radius, squash: 1.0, drop: radius });
        }
        // The lake, and the stream that leaves it.
        let course = [
            (0.9, -0.45, 7.0),
            (0.4, -0.4, 4.0),
            (0.1, -0.2, 2.2),
            (-0.2, -0.25, 1.8),
            (-0.5, -0.5, 2.0),
        ];
        for pair in course.windows(2) {
            let ends = [pair[0], pair[1]].map(|(ahead, right, _)| self.point(ahead, right, 0.0));
            carver.carve(Hollow { ends, radius: pair[0].2, squash: 1.0, drop: 2.5 });
        }
    }

    /// Winds outwards from `angle` to the right of ahead, and returns where it ends.
    fn passage(
        &self,
        carver: &mut Carver,
        angle: f32,
        mut rise: impl FnMut(&mut Carver, Vec3) -> Option<f32>,
        dice: &mut Dice,
    ) -> Vec3 {
        const STEP: f32 = 6.0;
        let mut heading = self.ahead.rotate(direction(angle));
        let mut at = (heading * 0.8 * self.radius).extend(self.floor + 0.5).xzy();
        for _ in 0..24 {
            let Some(slope) = rise(carver, at) else { break };
            heading = heading.rotate(direction(dice.between(-0.5, 0.5)));
            if (at.xz() + heading * STEP).abs().max_element() > REACH as f32 {
                heading = at.xz().normalize().rotate(direction(2.0));
            }
            let next = at + (heading * STEP).extend(slope * STEP).xzy();
            carver.carve(Hollow::passage([at, next], dice.between(3.0, 4.2)));
            at = next;
        }
        at
    }

    fn side_chamber(&self, carver: &mut Carver, angle: f32, dice: &mut Dice) -> Vec3 {
        let mut steps = 0..dice.whole(4, 6);
        let end = self.passage(carver, angle, |_, _| steps.next().map(|_| 0.03), dice);
        carver.carve(Hollow::chamber(end, dice.between(8.0, 12.0), dice.between(8.0, 11.0)));
        end
    }

    fn way_out(&self, carver: &mut Carver, dice: &mut Dice) {
        let rise = |carver: &mut Carver, at: Vec3| {
            let cell = carver.cell(at);
            (cell.y < carver.sketch.top(cell.xz())).then_some(0.42)
        };
        self.passage(carver, 3.3, rise, dice);
    }

    fn dress(&self, carver: &mut Carver, dice: &mut Dice) {
        carver.green(self.point(0.4, 0.35, 4.0), 0.55 * self.radius, dice);
        for right in [-0.45, -0.5] {
            carver.lava_fall(self.point(1.15, right, 3.0));
        }
        for (ahead, right, size) in
            [(0.0, -0.68, 5), (0.85, 0.1, 5), (-0.15, 0.45, 4), (-0.3, 0.22, 1)]
        {
            carver.crystals(self.point(ahead, right, 4.0), size, false, dice);
        }
        for index in 0..44 {
            let (ahead, right) = (dice.between(-0.9, 1.2), dice.between(-1.0, 1.0));
            let point = self.point(ahead, right, 4.0);
            let is_in_the_way =
                ahead < 0.6 && right.abs() < 0.42 || point.distance(self.eye()) < 9.0;
            match index {
                _ if is_in_the_way => {}
                0..8 => carver.crystals(point, dice.whole(1, 3), index % 2 == 0, dice),
                _ => carver.dripstone(point, dice.between(1.4, 3.6), dice),
            }
        }
    }
}

fn dress_grotto(carver: &mut Carver, foot: Vec3, dice: &mut Dice) {
    for index in 0..9 {
        let point = foot + Vec3::new(dice.between(-7.0, 7.0), 3.0, dice.between(-7.0, 7.0));
        match index {
            0..6 => carver.crystals(point, dice.whole(1, 4), index % 3 == 0, dice),
            _ => carver.dripstone(point, dice.between(1.2, 2.2), dice),
        }
    }
}
