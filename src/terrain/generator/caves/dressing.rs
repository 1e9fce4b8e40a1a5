//! What a cave holds: lava, dripstone, crystals, and green where daylight falls.

use std::ops::Range;

use glam::{IVec2, IVec3, Vec3, Vec3Swizzles};

use super::hollow::Carver;
use crate::cells::AIR;
use crate::cells::Area;
use crate::random::Dice;
use crate::terrain::generator::parts::{Part, Solid};
use crate::terrain::generator::sketch::block;

impl Carver<'_> {
    /// The run of carved air that holds `cell`.
    fn room(&self, cell: IVec3) -> Option<Range<i32>> {
        let is_carved = |y: &i32| self.sketch.get(cell.with_y(*y)) == Some(AIR);
        let floor = (0..=cell.y).rev().take_while(is_carved).last()?;
        Some(floor..(cell.y..).take_while(is_carved).last()? + 1)
    }

    /// The same, if it has a ceiling.
    fn closed_room(&mut self, cell: IVec3) -> Option<Range<i32>> {
        self.room(cell).filter(|room| room.end < self.sketch.top(cell.xz()) - 1)
    }

    /// Fills all that was carved below one height, so that lava never stands beside air.
    pub fn flood(&mut self, level: i32) {
        let (lava, basalt) = (block("magma"), block("basalt"));
        let mut pools = self.sketch.cells();
        pools.retain(|&(cell, block)| block == AIR && cell.y < level);
        pools.iter().for_each(|&(cell, _)| self.sketch.set(cell, lava));
        for (cell, _) in pools.into_iter().filter(|(cell, _)| cell.y == level - 1) {
            for at in Area::around(cell.xz(), 2).columns() {
                for shore in (level - 1..=level).map(|y| at.extend(y).xzy()) {
                    if self.sketch.get(shore).is_some_and(|block| block != AIR && block != lava) {
                        self.sketch.set(shore, basalt);
                    }
                }
            }
        }
    }

    /// Lava that pours from the ceiling.
    pub fn lava_fall(&mut self, point: Vec3) {
        let cell = self.cell(point);
        for y in self.closed_room(cell).unwrap_or(0..0) {
            self.sketch.set(cell.with_y(y), block("magma"));
        }
    }

    /// A stalactite and its stalagmite. Long ones meet in a pillar.
    pub fn dripstone(&mut self, point: Vec3, radius: f32, dice: &mut Dice) {
        let (middle, stone) = (self.cell(point), block("dripstone"));
        let lengths = [dice.between(1.0, 2.6), dice.between(2.0, 3.8)].map(|it| it * radius);
        for step in Area::around([0; 2], radius as i32).columns() {
            let cell = middle + step.extend(0).xzy();
            let Some(room) = self.closed_room(cell) else { continue };
            let taper = (1.0 - step.as_vec2().length() / radius).max(0.0);
            let [up, down] = lengths.map(|length| (length * taper * (0.4 + 0.6 * taper)) as i32);
            let is_on_lava = self.sketch.get(cell.with_y(room.start - 1)) == Some(block("magma"));
            let up = if is_on_lava { 0 } else { up };
            let gap = room.start + up..room.end - down;
            for y in room.filter(|y| !gap.contains(y)) {
                self.sketch.set(cell.with_y(y), stone);
            }
            if gap.len() > 2 && (step == IVec2::ZERO || taper > 0.0 && dice.chance(0.3)) {
                self.sketch.set(cell.with_y(gap.end - 1), block("dripstone_tip[facing=down]"));
                if !is_on_lava {
                    self.sketch.set(cell.with_y(gap.start), block("dripstone_tip"));
                }
            }
        }
    }

    /// Prisms that are longest in the middle, on the floor or from the ceiling.
    pub fn crystals(&mut self, point: Vec3, size: i32, is_hanging: bool, dice: &mut Dice) {
        let colour = if dice.chance(0.55) { "blue" } else { "violet" };
        let state = if is_hanging { "[facing=down]" } else { "" };
        let [prism, tip] =
            [format!("{colour}_crystal"), format!("{colour}_shards{state}")].map(|it| block(&it));
        let middle = self.cell(point);
        for step in Area::around([0; 2], size / 2 + 1).columns() {
            let cell = middle + step.extend(0).xzy();
            let length = size - step.abs().element_sum() * 3 / 2 - dice.whole(0, 1);
            let is_there = step == IVec2::ZERO || length >= -1 && dice.chance(0.6);
            let Some(room) = self.closed_room(cell).filter(|_| is_there) else { continue };
            let (root, way) = if is_hanging { (room.end - 1, -1) } else { (room.start, 1) };
            if self.sketch.get(cell.with_y(root - way)) == Some(block("magma")) {
                continue;
            }
            let length = (length - 1).clamp(0, room.len() as i32 - 1);
            for along in 0..=length {
                self.sketch
                    .set(cell.with_y(root + way * along), if along < length { prism } else { tip });
            }
        }
    }

    /// Moss and bushes on the floor under an opening.
    pub fn green(&mut self, point: Vec3, radius: f32, dice: &mut Dice) {
        let middle = self.cell(point);
        for step in Area::around([0; 2], radius as i32 + 2).columns() {
            let cell = middle + step.extend(0).xzy();
            let Some(room) = self.room(cell) else { continue };
            let (floor, far) = (cell.with_y(room.start - 1), step.as_vec2().length() / radius);
            let far = far + 0.3 * self.seed.noise(step.as_dvec2() / 3.7);
            if far > 1.0
                || ["magma", "basalt"].iter().any(|it| self.sketch.get(floor) == Some(block(it)))
            {
                continue;
            }
            self.sketch.set(floor, block(if far < 0.7 { "forest_floor" } else { "mossy_stone" }));
            if far < 0.6 && dice.chance(0.035) {
                let corner = floor - IVec3::new(1, 0, 1);
                self.sketch.draw(Part::new(Solid::Ball, corner, [3, 4, 3], block("birch_leaves")));
            } else if dice.chance(0.45 * (1.0 - far)) {
                let plant = ["fern", "fern", "tuft", "mushroom"][dice.whole(0, 3) as usize];
                self.sketch.fill_in(floor + IVec3::Y, block(plant));
            }
        }
    }

    /// Keeps plants away from every opening, and hangs creepers from some of its rim.
    pub fn rim(&mut self, dice: &mut Dice) {
        let mut creepers = Vec::new();
        for at in self.sketch.columns() {
            let surface = at.extend(self.sketch.top(at) - 1).xzy();
            let Some(room) = self.room(surface) else { continue };
            self.sketch.clearing.extend(Area::around(at, 5).columns());
            let is_rim = [IVec3::X, IVec3::Z, IVec3::NEG_X, IVec3::NEG_Z]
                .into_iter()
                .any(|step| !self.sketch.is_air(surface + step));
            if is_rim && room.len() > 12 && dice.chance(0.25) {
                creepers.extend((0..dice.whole(2, 9)).map(|down| surface - IVec3::Y * down));
            }
        }
        creepers.into_iter().for_each(|cell| self.sketch.set(cell, block("leaves")));
    }
}
