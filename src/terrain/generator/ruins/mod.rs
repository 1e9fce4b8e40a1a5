//! Ruins: a few buildings around a cobbled court, on land that is levelled for them.

mod buildings;
mod decay;
pub(super) mod first;

use glam::IVec2;

use self::buildings::{Building, gatehouse, hall, keep, rotunda, temple, tower};
use super::mason::{Mason, Placing};
use super::site::Site;
use super::sketch::Sketch;
use super::{Ruin, Terrain};
use crate::cells::Area;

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
