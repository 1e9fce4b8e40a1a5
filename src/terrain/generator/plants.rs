//! Trees, cacti, bushes and rocks: at most one in each cell of a grid, placed by a hash.

use glam::{FloatExt, IVec2, IVec3, Vec2};

use super::biomes::{self, Biome};
use super::cover::{Cover, Habitat};
use super::parts::{Part, Solid};
use super::species::{Form, Species};
use super::{Field, Survey, Terrain};
use crate::cells::BlockId;
use crate::random::{Dice, smoothstep};

/// The side of a cell of the grid.
pub const CELL: i32 = 8;
/// No part of a plant is further than this from its cell.
pub const REACH: i32 = 9;
/// The side of the patches in which one species leads.
const STAND: i32 = 5 * CELL;

const SIDES: [IVec3; 4] = [IVec3::X, IVec3::Z, IVec3::NEG_X, IVec3::NEG_Z];

/// The species whose share of the range from 0 to 1 holds `roll`.
fn pick(list: &[Species], mut roll: f32) -> Option<&Species> {
    list.iter().find(|species| {
        roll -= species.share;
        roll < 0.0
    })
}

impl Terrain {
    /// The chance of a tree in the cell around `at`, if the ground there is fertile.
    pub fn tree_chance(&self, at: IVec2, biome: &Biome) -> f32 {
        let grove = self.field(Field::Groves).fbm(at.as_dvec2() / 105.0, 2, 0.45, 0.0);
        let [sparse, dense] = biome.density;
        let chance = sparse.lerp(dense, smoothstep(-0.1, 0.1, grove + biome.groves));
        (chance * self.settings.tree_density).min(1.0)
    }

    /// The small plant that grows on `surface` in the column `at`, if one does.
    pub(super) fn undergrowth(&self, at: IVec2, surface: BlockId) -> Option<BlockId> {
        let kinds = biomes::table().undergrowth.iter().find(|it| it.on.0 == surface)?;
        let (field, density) = (self.field(Field::Undergrowth), self.settings.tree_density);
        let thickness = 0.15 + 0.85 * smoothstep(-0.1, 0.5, field.noise(at.as_dvec2() / 9.0));
        let mut roll = field.nth(1).at(at).dice().unit();
        let plant = kinds.plants.iter().find(|(_, chance)| {
            roll -= chance * thickness * density.min(1.0);
            roll < 0.0
        });
        plant.map(|(block, _)| block.0)
    }

    /// The column that the plant of a cell stands on.
    pub(super) fn plant_site(&self, cell: IVec2) -> IVec2 {
        let mut dice = self.field(Field::Plants).at(cell).named("site").dice();
        cell * CELL + IVec2::new(dice.whole(0, CELL - 3), dice.whole(0, CELL - 3))
    }

    /// Adds the parts of what grows in a cell whose site has this `cover`.
    pub(super) fn sow(&self, cell: IVec2, cover: &Cover, parts: &mut Vec<Part>) {
        let (at, shore) = (self.plant_site(cell), &biomes::table().shore);
        let mut dice = self.field(Field::Plants).at(cell).dice();
        let species = match cover.habitat {
            Habitat::Barren => None,
            Habitat::Seabed if cover.top + 5 <= self.sea_level => pick(&shore.seabed, dice.unit()),
            Habitat::Seabed | Habitat::Beach => pick(&shore.beach, dice.unit()),
            Habitat::Fertile if dice.chance(self.tree_chance(at, cover.biome)) => {
                let stand = self.field(Field::Stands).at(at.div_euclid(IVec2::splat(STAND)));
                let roll = if dice.chance(0.5) { stand.dice().unit() } else { dice.unit() };
                pick(&cover.biome.trees, roll)
            }
            Habitat::Fertile => pick(&cover.biome.litter, dice.unit()),
        };
        if let Some(species) = species {
            Sprout { species, foot: IVec3::new(at.x, cover.top, at.y), dice, parts }.grow();
        }
    }
}

impl Survey<'_> {
    /// Adds the parts of what grows in one cell of the grid.
    pub(super) fn plant(&mut self, cell: IVec2, parts: &mut Vec<Part>) {
        let cover = self.cover(self.terrain.plant_site(cell));
        self.terrain.sow(cell, &cover, parts);
    }
}

/// One plant being drawn. Offsets count from the lowest cell above the ground.
struct Sprout<'a> {
    species: &'a Species,
    foot: IVec3,
    dice: Dice,
    parts: &'a mut Vec<Part>,
}

impl Sprout<'_> {
    fn grow(mut self) {
        match self.species.form {
            Form::Oak => self.oak(),
            Form::Birch => self.birch(),
            Form::Spruce => self.spruce(),
            Form::Cactus => self.branching(4, 7),
            Form::Coral => self.branching(2, 3),
            Form::Bush => {
                let size = [self.dice.whole(3, 4), self.dice.whole(3, 4), self.dice.whole(3, 5)];
                self.crown(Solid::Ball, IVec3::NEG_Y, size);
            }
            Form::Rock => {
                for offset in [IVec3::new(0, -2, 0), IVec3::new(1, -2, 2)] {
                    let size = [(); 3].map(|()| self.dice.whole(3, 5));
                    self.crown(Solid::Ball, offset, size);
                }
            }
            Form::Log => {
                let along = SIDES[self.dice.whole(0, 1) as usize];
                self.stem(-along, along * 2);
            }
        }
    }

    /// Wood in the box between two cells.
    fn stem(&mut self, from: IVec3, to: IVec3) {
        let (min, size) = (self.foot + from.min(to), (to - from).abs() + 1);
        self.parts.push(Part::new(Solid::Box, min, size, self.species.stem));
    }

    /// Foliage whose box stands on the middle of `base`.
    fn crown(&mut self, solid: Solid, base: IVec3, size: [i32; 3]) {
        let min = self.foot + base - IVec3::new(size[0] - 1, 0, size[2] - 1) / 2;
        self.parts.push(Part::new(solid, min, size, self.species.crown));
    }

    /// A broad dome with lobes on short boughs. One in six is an old giant.
    fn oak(&mut self) {
        let giant = i32::from(self.dice.chance(0.17));
        let fork = self.dice.whole(4, 7) + 3 * giant;
        let width = self.dice.whole(7, 9) + 3 * giant;
        self.crown(Solid::Ball, IVec3::Y * (fork + 1), [width, width - 2, width]);
        let (lobes, turn) = (4 + giant, self.dice.between(0.0, 6.3));
        for lobe in 0..lobes {
            let angle = turn + 6.3 * lobe as f32 / lobes as f32 + self.dice.between(-0.4, 0.4);
            let out = (direction(angle) * width as f32 * 0.42).round().as_ivec2();
            let base = IVec3::new(out.x, fork + self.dice.whole(-1, 2), out.y);
            let width = self.dice.whole(5, 6) + 2 * giant;
            self.crown(Solid::Ball, base, [width, width - 1 - giant, width]);
            if giant == 1 {
                let elbow = if out.x.abs() > out.y.abs() { base.with_z(0) } else { base.with_x(0) };
                self.stem(IVec3::Y * (base.y - 1), elbow - IVec3::Y);
                self.stem(elbow - IVec3::Y, elbow + IVec3::Y);
            }
        }
        self.stem(IVec3::Y * -2, IVec3::new(giant, fork + 2, giant));
    }

    /// Tufts that spiral up a long trunk.
    fn birch(&mut self) {
        let (clear, tufts) = (self.dice.whole(4, 7), self.dice.whole(3, 4));
        let mut angle = self.dice.between(0.0, 6.3);
        for tuft in 0..tufts {
            let out = (direction(angle) * (2.0 - 0.3 * tuft as f32)).round().as_ivec2();
            let size = [self.dice.whole(5, 6), 5, self.dice.whole(5, 6)];
            self.crown(Solid::Ball, IVec3::new(out.x, clear + 3 * tuft / 2, out.y), size);
            angle += self.dice.between(2.0, 2.8);
        }
        self.crown(Solid::Ball, IVec3::Y * (clear + tufts), [5, 8, 5]);
        self.stem(IVec3::NEG_Y, IVec3::Y * (clear + tufts + 1));
    }

    /// Tiers of cones that narrow towards a spire.
    fn spruce(&mut self) {
        let (tiers, step) = (self.dice.whole(3, 4), self.dice.whole(3, 4));
        let clear = self.dice.whole(2, 4);
        for tier in 0..tiers {
            let width = 2 * (tiers - tier) + 1;
            let height = if tier + 1 == tiers { 5 } else { step + 3 };
            self.crown(Solid::Cone, IVec3::Y * (clear + tier * step), [width, height, width]);
        }
        self.stem(IVec3::NEG_Y, IVec3::Y * (clear + step));
    }

    /// A column of a height between the two given, with arms that turn upwards.
    fn branching(&mut self, shortest: i32, tallest: i32) {
        let top = self.dice.whole(shortest, tallest) - 1;
        self.stem(IVec3::NEG_Y, IVec3::Y * top);
        let side = SIDES[self.dice.whole(0, 1) as usize];
        for side in [side, -side] {
            if self.dice.chance(0.7) {
                let shoulder = IVec3::Y * self.dice.whole(top / 3, top / 2);
                let rise = IVec3::Y * self.dice.whole(1, (top / 2).max(1));
                self.stem(shoulder, shoulder + side * 2);
                self.stem(shoulder + side * 2, shoulder + side * 2 + rise);
            }
        }
    }
}

/// The unit vector at `angle`. The platform's sine would differ in its last digits from one
/// system to the next, so this turns by a tiny angle and doubles that again and again.
pub(super) fn direction(angle: f32) -> Vec2 {
    const DOUBLINGS: u32 = 16;
    let tiny = f64::from(angle) / f64::from(1 << DOUBLINGS);
    let turn = glam::DVec2::new(1.0 - tiny * tiny / 2.0, tiny);
    (0..DOUBLINGS).fold(turn, |turn, _| turn.rotate(turn)).as_vec2()
}
