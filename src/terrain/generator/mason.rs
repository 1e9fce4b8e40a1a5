//! Laying blocks in a building's own axes, so that one plan serves for every way it may face.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec3, IVec2, IVec3, Vec3Swizzles};

use super::parts::{Part, Solid};
use super::sketch::{Sketch, block};
use crate::cells::AIR;
use crate::cells::Area;
use crate::cells::marker::{Marker, MarkerKind};
use crate::random::Dice;

/// The sides of a building. Its front looks along its -Z, and its right along its +X.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Right,
    Back,
    Left,
    Front,
}

impl Side {
    pub const ALL: [Self; 4] = [Self::Right, Self::Back, Self::Left, Self::Front];

    pub fn step(self) -> IVec2 {
        [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y][self as usize]
    }

    /// After quarter turns from +X towards +Z.
    pub fn turned(self, turns: usize) -> Self {
        Self::ALL[(self as usize + turns) % 4]
    }
}

/// Where a building's own axes lie in the world.
#[derive(Clone, Copy)]
pub struct Placing {
    pub origin: IVec3,
    /// Quarter turns from +X towards +Z.
    pub turns: usize,
}

impl Placing {
    pub fn cell(self, cell: impl Into<IVec3>) -> IVec3 {
        let cell = cell.into();
        self.origin + Side::Right.turned(self.turns).step().rotate(cell.xz()).extend(cell.y).xzy()
    }

    pub fn column(self, at: impl Into<IVec2>) -> IVec2 {
        self.cell(at.into().extend(0).xzy()).xz()
    }

    /// The columns between two, both included.
    pub fn area(self, from: [i32; 2], to: [i32; 2]) -> Area {
        Area::between(self.column(from), self.column(to))
    }

    /// A point, counted from the middle of the origin's floor.
    pub fn point(self, [x, y, z]: [f64; 3]) -> DVec3 {
        let level = Side::Right.turned(self.turns).step().as_dvec2().rotate([x, z].into());
        self.origin.as_dvec3() + (level + 0.5).extend(y).xzy()
    }

    /// Axes that start at one of these cells.
    pub fn moved(self, cell: [i32; 3], turns: usize) -> Self {
        Self { origin: self.cell(cell), turns: (self.turns + turns) % 4 }
    }
}

/// Height 0 is the lowest layer above the building's floor.
pub struct Mason<'s, 'a> {
    pub sketch: &'s mut Sketch<'a>,
    pub dice: &'s mut Dice,
    pub placing: Placing,
}

impl<'a> Mason<'_, 'a> {
    /// A mason for a wing, whose axes start at `cell`.
    pub fn at(&mut self, cell: [i32; 3], turns: usize) -> Mason<'_, 'a> {
        Mason { sketch: self.sketch, dice: self.dice, placing: self.placing.moved(cell, turns) }
    }

    /// A mason for one wall of the box from the origin to `far`, with the length of that wall.
    /// The wall runs along the new X, and outside is towards the new front.
    pub fn wall(&mut self, side: Side, [x, z]: [i32; 2]) -> (Mason<'_, 'a>, i32) {
        match side {
            Side::Front => (self.at([0, 0, 0], 0), x + 1),
            Side::Right => (self.at([x, 0, 0], 1), z + 1),
            Side::Back => (self.at([x, 0, z], 2), x + 1),
            Side::Left => (self.at([0, 0, z], 3), z + 1),
        }
    }

    /// The height of the lowest cell above the bare land.
    pub fn ground(&mut self, at: [i32; 2]) -> i32 {
        self.sketch.top(self.placing.column(at)) - self.placing.origin.y
    }

    pub fn is_air(&mut self, cell: [i32; 3]) -> bool {
        self.sketch.is_air(self.placing.cell(cell))
    }

    /// Fills the box between two cells, both included.
    pub fn lay(&mut self, name: &str, from: [i32; 3], to: [i32; 3]) {
        self.draw(Solid::Box, name, from, to);
    }

    pub fn put(&mut self, name: &str, cell: [i32; 3]) {
        self.sketch.set(self.placing.cell(cell), block(name));
    }

    /// The four upright sides of a box.
    pub fn walls(&mut self, name: &str, [x0, y0, z0]: [i32; 3], [x1, y1, z1]: [i32; 3]) {
        for (x, z) in [(x0, z0), (x1, z1)] {
            self.lay(name, [x, y0, z0], [x, y1, z1]);
            self.lay(name, [x0, y0, z], [x1, y1, z]);
        }
    }

    /// Fills the air within the ball that fits a box.
    pub fn ball(&mut self, name: &str, from: [i32; 3], to: [i32; 3]) {
        self.draw(Solid::Ball, name, from, to);
    }

    fn draw(&mut self, solid: Solid, name: &str, from: [i32; 3], to: [i32; 3]) {
        let [from, to] = [from, to].map(|cell| self.placing.cell(cell));
        self.sketch.draw(Part::new(solid, from.min(to), (to - from).abs() + 1, block(name)));
    }

    /// Cuts and fills the land between two columns to a floor of `paving`.
    pub fn level(&mut self, paving: &str, from: [i32; 2], to: [i32; 2]) {
        for IVec2 { x, y: z } in Area::between(from, to).columns() {
            let ground = self.ground([x, z]);
            self.lay("cobble", [x, ground.min(-1), z], [x, -1, z]);
            self.put(paving, [x, -1, z]);
            for y in 0..ground {
                self.sketch.set(self.placing.cell([x, y, z]), AIR);
            }
        }
    }

    /// Stairs that are highest towards `side`.
    pub fn stairs(&mut self, material: &str, cell: [i32; 3], side: Side) {
        self.facing(&format!("{material}_stairs"), cell, side);
    }

    pub fn slab(&mut self, material: &str, cell: [i32; 3]) {
        self.put(&format!("{material}_slab"), cell);
    }

    /// A block that has a direction, such as a torch on a wall or a headstone.
    pub fn facing(&mut self, name: &str, cell: [i32; 3], side: Side) {
        self.put(&format!("{name}[facing={}]", self.compass(side)), cell);
    }

    /// Both halves of a door, which lies against the side opposite `side`.
    pub fn door(&mut self, [x, y, z]: [i32; 3], side: Side) {
        for (up, half) in [(0, "lower"), (1, "upper")] {
            self.put(&format!("door[facing={},half={half}]", self.compass(side)), [x, y + up, z]);
        }
    }

    fn compass(&self, side: Side) -> &'static str {
        ["east", "south", "west", "north"][side.turned(self.placing.turns) as usize]
    }

    /// A lantern on a post that stands on `foot`.
    pub fn lamp_post(&mut self, [x, y, z]: [i32; 3]) {
        (y..y + 2).for_each(|y| self.put("post", [x, y, z]));
        self.put("lantern", [x, y + 2, z]);
    }

    pub fn mark(&mut self, kind: MarkerKind, cell: [i32; 3], facing: Side) {
        let yaw = f64::from(facing.turned(self.placing.turns) as u8) * FRAC_PI_2;
        self.sketch.markers.push(Marker::new(kind, self.placing.cell(cell), yaw));
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.dice.whole(0, choices.len() as i32 - 1) as usize]
    }
}
