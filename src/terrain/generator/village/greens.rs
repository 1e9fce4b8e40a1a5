//! What stands in the open: the well, stalls, gardens, fences and trees.

use glam::IVec2;

use super::roof::{Pitch, Roof};
use crate::cells::Area;
use crate::terrain::generator::mason::{Mason, Side};

/// Replaces the top block of the land.
pub fn cover(mason: &mut Mason, name: &str, [x, z]: [i32; 2]) {
    let y = mason.ground([x, z]) - 1;
    mason.put(name, [x, y, z]);
}

/// Around the origin.
pub fn well(mason: &mut Mason) {
    mason.lay("mossy_ashlar", [-1, -4, -1], [1, 0, 1]);
    mason.lay("water", [0, -3, 0], [0, -1, 0]);
    mason.put("air", [0, 0, 0]);
    for x in [-1, 1] {
        (1..3).for_each(|y| mason.put("post", [x, y, 0]));
        mason.put("timber", [x, 3, 0]);
    }
    mason.put("timber", [0, 3, 0]);
    let pitches =
        &[Pitch { area: Area::between([-1; 2], [1; 2]), eaves: 3, slopes: Pitch::RIDGE_ALONG_X }];
    Roof { pitches, material: "tiles" }.lay(mason);
    mason.put("lantern[hanging=true]", [0, 2, 0]);
}

/// A counter under a striped awning, three wide and three deep.
pub fn stall(mason: &mut Mason) {
    for (x, z) in [(0, 0), (2, 0), (0, 2), (2, 2)] {
        (0..3).for_each(|y| mason.put("post", [x, y, z]));
    }
    for IVec2 { x, y: z } in Area::between([0, 0], [2, 2]).columns() {
        mason.slab(if x == 1 { "linen" } else { "blanket" }, [x, 3, z]);
    }
    mason.put("table", [1, 0, 0]);
    mason.put("barrel", [1, 0, 2]);
}

/// Around the box from the origin to `far`, on the heights that `floor` gives.
pub fn fence(mason: &mut Mason, far: [i32; 2], gate: i32, floor: fn(&mut Mason, i32) -> i32) {
    for side in Side::ALL {
        let (mut mason, length) = mason.wall(side, far);
        let is_gate = |x: i32| side == Side::Front && (gate - 1..=gate).contains(&x);
        for x in (0..length - 1).filter(|&x| !is_gate(x)) {
            let y = floor(&mut mason, x);
            mason.put("fence", [x, y, 0]);
        }
    }
}

/// Rows that have run to seed, in a fence.
pub fn garden(mason: &mut Mason, far: [i32; 2]) {
    fence(mason, far, far[0] / 2, |mason, x| mason.ground([x, 0]));
    for IVec2 { x, y: z } in Area::between([0, 0], far).grown(-1).columns() {
        cover(mason, "soil", [x, z]);
        if x % 2 == 1 && mason.dice.chance(0.85) {
            let y = mason.ground([x, z]);
            mason.put("wheat", [x, y, z]);
        }
    }
}

pub fn fruit_tree(mason: &mut Mason, [x, z]: [i32; 2]) {
    let (y, fork) = (mason.ground([x, z]), mason.dice.whole(3, 4));
    let leaves = mason.pick(&["leaves", "birch_leaves", "amber_leaves", "red_leaves"]);
    mason.lay("bark", [x, y - 1, z], [x, y + fork + 1, z]);
    mason.ball(leaves, [x - 3, y + fork, z - 3], [x + 3, y + fork + 4, z + 3]);
    mason.ball(leaves, [x - 1, y + fork + 2, z - 2], [x + 3, y + fork + 5, z + 1]);
}

pub fn dead_tree(mason: &mut Mason, [x, z]: [i32; 2]) {
    let y = mason.ground([x, z]);
    mason.lay("bark", [x, y - 1, z], [x, y + 5, z]);
    for (turns, fork) in [(0, 3), (1, 5), (2, 4), (3, 2)] {
        let mut bough = mason.at([x, y + fork, z], turns);
        bough.lay("bark", [1, 0, 0], [1 + fork % 2, 0, 0]);
        (1..3).for_each(|y| bough.put("post", [1 + fork % 2, y, 0]));
    }
}
