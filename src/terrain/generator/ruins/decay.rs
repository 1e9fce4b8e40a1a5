//! What the years do to a building.

use std::collections::HashSet;

use glam::{IVec3, Vec3Swizzles};

use crate::cells::AIR;
use crate::random::{Dice, Seed, smoothstep};
use crate::terrain::generator::parts::{Part, Solid};
use crate::terrain::generator::sketch::{Sketch, block};

/// Wears down all above `floor`: hardly at an `age` of 0, and to stumps in places at 1.
pub fn decay(sketch: &mut Sketch, floor: IVec3, age: f32, seed: Seed, dice: &mut Dice) {
    let mut built = sketch.cells();
    built.retain(|&(cell, block)| cell.y >= floor.y && block != AIR);
    let survives = |cell: IVec3| {
        let weather = seed.fbm((cell - floor).xz().as_dvec2() / 13.0, 2, 0.5, 0.0);
        let jag = 2.0 * seed.at(cell.xz()).dice().unit();
        let height = 2.0 + jag + 24.0 * smoothstep(0.9, -0.7, weather + 1.1 * age - 0.3);
        ((cell.y - floor.y) as f32) < height
    };
    let mut loose: HashSet<_> =
        built.iter().map(|&(cell, _)| cell).filter(|&it| survives(it)).collect();

    // What no longer rests on the ground has come down too.
    let mut front: Vec<_> =
        built.iter().map(|&(cell, _)| cell).filter(|it| it.y == floor.y).collect();
    let mut standing = HashSet::new();
    while let Some(cell) = front.pop() {
        if loose.remove(&cell) {
            standing.insert(cell);
            front.extend(IVec3::AXES.into_iter().flat_map(|step| [cell + step, cell - step]));
        }
    }

    let stones = ["ashlar", "brick", "marble", "cobble"].map(block);
    let fallen = || built.iter().filter(|(cell, _)| !standing.contains(cell));
    fallen().for_each(|&(cell, _)| sketch.set(cell, AIR));
    for &(cell, stone) in fallen().filter(|(_, block)| stones.contains(block)) {
        let rest = cell.with_y(floor.y) + IVec3::new(dice.whole(-3, 3), 0, dice.whole(-3, 3));
        if dice.chance(0.05) {
            sketch.fill_in(rest, if dice.chance(0.4) { block("mossy_stone") } else { stone });
        }
    }
    for &(cell, stone) in built.iter().filter(|(cell, _)| standing.contains(cell)) {
        let damp = seed.named("moss").noise((cell - floor).xz().as_dvec2() / 5.0) + age;
        if stone == stones[0] && damp > 0.3 + 0.12 * (cell.y - floor.y) as f32 {
            sketch.set(cell, block("mossy_ashlar"));
        }
        if stones.contains(&stone) && dice.chance(0.002 + 0.008 * age) {
            let size = [dice.whole(3, 4), dice.whole(3, 6), dice.whole(3, 4)];
            sketch.draw(Part::new(Solid::Ball, cell - IVec3::new(1, 2, 1), size, block("leaves")));
        }
    }
}
