//! Ruins: a few buildings around a cobbled court, on land that is levelled for them.

mod buildings;
mod decay;
pub(super) mod first;

use glam::{IVec2, IVec3, Vec2, Vec3Swizzles};

use self::buildings::{Building, gatehouse, hall, keep, rotunda, temple, tower};
use super::mason::{Mason, Placing};
use super::sites::Site;
use super::sketch::Sketch;
use super::{Area, Field, Survey, Terrain};
use crate::random::Seed;

/// The site of one ruin.
#[derive(Clone, Copy)]
pub struct Ruin {
    /// The middle of the court, in the lowest layer above the ground.
    pub floor: IVec3,
    seed: Seed,
}

impl Ruin {
    /// The side of the grid's cells. Each holds at most one ruin, with all of its apron.
    pub const CELL: i32 = 256;
    pub const HALF_WIDTH: i32 = 17;
    /// The width of the ring in which the level site meets the land.
    pub const APRON: i32 = 20;

    /// Ruins stand on dry land that is nearly level.
    pub(super) fn find(survey: &mut Survey, cell: IVec2) -> Option<Self> {
        let terrain = survey.terrain;
        let seed = terrain.field(Field::Ruins).at(cell);
        let mut dice = seed.dice();
        if !dice.chance(terrain.settings.ruins) {
            return None;
        }
        let margin = Self::HALF_WIDTH + Self::APRON + 1;
        let at = cell * Self::CELL
            + IVec2::from([(); 2].map(|()| dice.whole(margin, Self::CELL - margin)));
        // A coarse survey must find the same site.
        let mut survey = Survey::new(terrain, 1);
        let level = survey.wild_ground(at).top();
        let even = [[-1, -1], [1, -1], [-1, 1], [1, 1]].into_iter().all(|corner| {
            let top = survey.wild_ground(at + IVec2::from(corner) * (Self::HALF_WIDTH + 6)).top();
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

/// Buildings stand on two sides of the court and in the corner between them.
pub fn plan(terrain: &Terrain, cell: IVec2) -> Option<Site> {
    let mut sketch = Sketch::new(terrain, cell, Ruin::CELL);
    let Ruin { floor, seed } = sketch.survey.ruin(cell)?;
    let mut dice = seed.named("plan").dice();
    let (half, age) = (dice.whole(11, Ruin::HALF_WIDTH - 1), dice.unit());
    // Either way, the court is open to the afternoon sun.
    let placing = Placing { origin: floor, turns: dice.whole(0, 1) as usize };
    let mut mason = Mason { sketch: &mut sketch, dice: &mut dice, placing };

    let mut long: Vec<Building> = vec![temple, hall, gatehouse];
    let [north, west] = [2, 1].map(|last| long.remove(mason.dice.whole(0, last) as usize));
    let [deep, wide] = [(); 2].map(|()| 2 * mason.dice.whole(4, (half - 3) / 2));
    north(&mut mason.at([half, 0, deep - half], 2), [2 * half - wide - 2, deep]);
    if mason.dice.chance(0.8) {
        let length = mason.dice.whole(12.min(2 * half - deep - 2), 2 * half - deep - 2);
        west(&mut mason.at([wide - half, 0, deep + 2 - half], 1), [length, wide]);
    }
    let corner: Building = mason.pick(&[keep, keep, tower, rotunda, rotunda]);
    corner(&mut mason.at([wide - half, 0, deep - half], 2), [wide, deep]);
    decay::decay(mason.sketch, floor, age, seed, mason.dice);
    court(&mut mason, Area::between([wide + 1 - half, deep + 1 - half], [half - 1; 2]), age);

    let reach = f64::from(half);
    let view = [[reach - 0.5, 6.0, reach + 1.5], [-1.0, 4.0, -2.0]];
    Some(sketch.finish(view.map(|point| placing.point(point))))
}

/// Paving that the land is taking back from the edges, lamp posts, and a basin of lava.
fn court(mason: &mut Mason, area: Area, age: f32) {
    for IVec2 { x, y: z } in area.columns() {
        let inset = (area.max - IVec2::new(x, z)).min_element() as f32;
        match mason.dice.unit() {
            roll if roll * (1.0 + 4.0 * age) > inset => {}
            roll if roll < 0.04 + 0.2 * age => mason.put("mossy_stone", [x, -1, z]),
            _ => mason.put("cobble", [x, -1, z]),
        }
    }
    let (low, high) = (area.min + 1, area.max - 2);
    for [x, z] in [[high.x, low.y], [low.x, high.y], [low.x, low.y]] {
        mason.put("cobble", [x, 0, z]);
        mason.lay("bark", [x, 1, z], [x, 2, z]);
        mason.put("lamp", [x, 3, z]);
        mason.slab("planks", [x, 4, z]);
    }
    let (middle, size) = ((low + high) / 2, mason.dice.whole(2, 3));
    let mut basin = mason.at([middle.x, 0, middle.y], 0);
    for (name, size) in [("black_marble", size), ("lava", size - 1)] {
        basin.lay(name, [-size, 0, 1 - size], [size, 0, size - 1]);
        basin.lay(name, [1 - size, 0, -size], [size - 1, 0, size]);
    }
    let metal = basin.pick(&["copper", "gold"]);
    basin.lay(metal, [0, 0, 0], [0, 1, 0]);
    basin.put("glass", [0, 2, 0]);
}
