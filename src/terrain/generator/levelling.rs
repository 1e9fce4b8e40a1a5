//! Where land is levelled for a ruin.

use glam::{IVec2, IVec3, Vec2, Vec3Swizzles};

use super::{Field, Terrain};
use crate::cells::Area;
use crate::random::Seed;

/// The site of one ruin.
#[derive(Clone, Copy)]
pub struct Ruin {
    /// The middle of the court, in the lowest layer above the ground.
    pub floor: IVec3,
    pub(super) seed: Seed,
}

impl Ruin {
    /// The side of the grid's cells. Each holds at most one ruin, with all of its apron.
    pub const CELL: i32 = 256;
    pub const HALF_WIDTH: i32 = 17;
    /// The width of the ring in which the level site meets the land.
    pub const APRON: i32 = 20;

    /// Ruins stand on dry land that is nearly level. `top` gives the height of a column before
    /// any levelling.
    pub(super) fn find(
        terrain: &Terrain,
        cell: IVec2,
        mut top: impl FnMut(IVec2) -> i32,
    ) -> Option<Self> {
        let seed = terrain.field(Field::Ruins).at(cell);
        let mut dice = seed.dice();
        if !dice.chance(terrain.settings.ruins) {
            return None;
        }
        let margin = Self::HALF_WIDTH + Self::APRON + 1;
        let at = cell * Self::CELL
            + IVec2::from([(); 2].map(|()| dice.whole(margin, Self::CELL - margin)));
        let level = top(at);
        let even = [[-1, -1], [1, -1], [-1, 1], [1, 1]].into_iter().all(|corner| {
            let top = top(at + IVec2::from(corner) * (Self::HALF_WIDTH + 6));
            (top - level).abs() <= 5 && top > terrain.sea_level
        });
        let floor = IVec3::new(at.x, level, at.y);
        (even && (terrain.sea_level + 3..125).contains(&level)).then_some(Self { floor, seed })
    }

    pub(super) fn area(&self) -> Area {
        Area::around(self.floor.xz(), Self::HALF_WIDTH)
    }

    /// How far a column is from the level square.
    pub(super) fn distance(&self, at: IVec2) -> f32 {
        ((at - self.floor.xz()).abs() - Self::HALF_WIDTH).as_vec2().max(Vec2::ZERO).length()
    }
}
