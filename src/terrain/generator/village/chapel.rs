//! The chapel with its bell tower, and the graveyard.

use super::greens;
use super::roof::{Pitch, Roof};
use crate::cells::Area;
use crate::cells::marker::MarkerKind;
use crate::terrain::generator::mason::{Mason, Side};

pub const FAR: [i32; 2] = [8, 17];
pub const DOOR: i32 = 4;
pub const GRAVEYARD_FAR: [i32; 2] = [12, 13];
pub const GATE: i32 = 6;
/// The tower stands before the nave, which starts here.
const NAVE: i32 = 4;

pub fn build(mason: &mut Mason) {
    mason.level("ashlar", [0, 0], FAR);
    tower(&mut mason.at([2, 0, 0], 0));
    nave(&mut mason.at([0, 0, NAVE], 0));
    mason.lay("air", [DOOR, 0, -1], [DOOR, 2, NAVE]);
    for x in [DOOR - 1, DOOR + 1] {
        mason.facing("wall_torch", [x, 2, -1], Side::Front);
    }
    mason.ball("leaves", [0, -2, 1], [2, 5, 3]);
    mason.mark(MarkerKind::Enemy, [DOOR, 0, NAVE + 6], Side::Front);
}

fn tower(mason: &mut Mason) {
    let belfry = mason.dice.whole(11, 13);
    mason.walls("ashlar", [0, 0, 0], [4, belfry + 3, 4]);
    mason.walls("mossy_ashlar", [0, 0, 0], [4, 1, 4]);
    mason.lay("planks", [1, belfry - 1, 1], [3, belfry - 1, 3]);
    mason.lay("planks", [1, 4, 1], [3, 4, 3]);
    mason.put("lantern[hanging=true]", [2, 3, 2]);
    mason.put("lantern", [2, 5, 2]);
    for side in Side::ALL {
        let (mut mason, _) = mason.wall(side, [4, 4]);
        mason.lay("air", [1, belfry, 0], [3, belfry + 1, 0]);
        mason.put("air", [2, belfry + 2, 0]);
        (0..5).for_each(|x| mason.slab("ashlar", [x, belfry - 1, -1]));
        (6..8).for_each(|y| mason.put("amber_pane", [2, y, 0]));
    }
    mason.lay("timber", [1, belfry + 3, 1], [3, belfry + 3, 3]);
    mason.put("post", [2, belfry + 2, 2]);
    mason.put("gold", [2, belfry + 1, 2]);
    mason.put("lantern", [1, belfry, 1]);

    // A spire is a hipped roof with upright courses between its slopes.
    let mut y = belfry + 4;
    for (inset, rise) in [(-1, 0), (0, 1), (1, 2)] {
        let area = Area::between([inset; 2], [4 - inset; 2]);
        (y..y + rise)
            .for_each(|y| mason.walls("slate", [inset, y, inset], [4 - inset, y, 4 - inset]));
        y += rise;
        for side in Side::ALL {
            let mut mason = mason.at([inset, y, inset], 0);
            let (mut mason, length) = mason.wall(side, (area.max - area.min - 1).into());
            (0..length - 1).for_each(|x| mason.stairs("slate", [x, 0, 0], Side::Back));
        }
        mason.lay("slate", [inset + 1, y, inset + 1], [3 - inset, y, 3 - inset]);
        y += 1;
    }
    mason.lay("slate", [2, y, 2], [2, y + 1, 2]);
    mason.facing("cross", [2, y + 2, 2], Side::Front);
}

fn nave(mason: &mut Mason) {
    const EAVES: i32 = 5;
    let [x, z] = [FAR[0], FAR[1] - NAVE];
    mason.walls("ashlar", [0, 0, 0], [x, EAVES, z]);
    mason.walls("mossy_ashlar", [0, 0, 0], [x, 0, z]);
    let area = Area::between([0, 0], [x, z]).grown(1);
    let pitches = &[Pitch { area, eaves: EAVES, slopes: Pitch::RIDGE_ALONG_Z }];
    let roof = Roof { pitches, material: "slate" };
    roof.close(mason, "ashlar", [0, 0], [x, z], EAVES + 1);
    roof.lay(mason);

    let colours = ["red_pane", "amber_pane", "blue_pane", "green_pane"];
    for side in [Side::Left, Side::Right] {
        let (mut mason, length) = mason.wall(side, [x, z]);
        for x in (0..length).step_by(4) {
            mason.lay("mossy_ashlar", [x, -3, -1], [x, 2, -1]);
            mason.stairs("ashlar", [x, 3, -1], Side::Back);
            for y in (2..5).filter(|_| x + 3 < length) {
                let glass = mason.pick(&colours);
                mason.put(glass, [x + 2, y, 0]);
            }
        }
    }
    for (x, top) in [(3, 5), (4, 7), (5, 5)] {
        (2..=top).for_each(|y| mason.put(colours[(x + y) as usize % 3], [x, y, z]));
    }

    mason.lay("polished_marble", [DOOR, -1, 1], [DOOR, -1, z - 3]);
    for pew in (2..z - 4).step_by(2) {
        [1, 2, 6, 7].into_iter().for_each(|x| mason.stairs("planks", [x, 0, pew], Side::Front));
    }
    mason.lay("marble", [3, 0, z - 2], [5, 0, z - 2]);
    mason.put("gold", [4, 0, z - 2]);
    for x in [3, 5] {
        mason.put("stick_torch", [x, 1, z - 2]);
    }
    for beam in [4, 8] {
        mason.lay("timber", [1, EAVES, beam], [x - 1, EAVES, beam]);
        mason.put("lantern[hanging=true]", [DOOR, EAVES - 1, beam]);
    }
}

/// It follows the slope of the land.
pub fn graveyard(mason: &mut Mason) {
    let [far_x, far_z] = GRAVEYARD_FAR;
    for side in Side::ALL {
        let (mut mason, length) = mason.wall(side, GRAVEYARD_FAR);
        for x in (0..length - 1).filter(|&x| side != Side::Front || x != GATE) {
            let y = mason.ground([x, 0]);
            match mason.dice.whole(0, 9) {
                _ if x == 0 || side == Side::Front && (x - GATE).abs() == 1 => {
                    mason.lay("mossy_ashlar", [x, y, 0], [x, y + 1, 0]);
                    mason.put("stick_torch", [x, y + 2, 0]);
                }
                0..=2 => mason.slab("cobble", [x, y, 0]),
                3..=5 => mason.put("mossy_stone", [x, y, 0]),
                _ => mason.put("cobble", [x, y, 0]),
            }
        }
    }
    for z in 0..far_z - 1 {
        greens::cover(mason, "gravel", [GATE, z]);
    }
    for (x, z) in [2, 4, 8, 10].into_iter().flat_map(|x| [4, 8, 11].map(|z| (x, z))) {
        if mason.dice.chance(0.85) && (x, z) != (far_x - 2, 11) {
            grave(mason, x, z);
        }
    }
    greens::dead_tree(mason, [far_x - 2, far_z - 2]);
    for z in [3, 9] {
        let y = mason.ground([GATE, z]);
        mason.mark(MarkerKind::Enemy, [GATE, y, z], Side::Front);
    }
}

fn grave(mason: &mut Mason, x: i32, z: i32) {
    let (stone, y) = (mason.pick(&["headstone", "headstone", "cross"]), mason.ground([x, z]));
    mason.facing(stone, [x, y, z], Side::Front);
    // Whoever lay in an open one is about.
    let lid = mason.pick(&["soil", "soil", "mossy_ashlar", "air"]);
    (z - 2..z).for_each(|z| greens::cover(mason, lid, [x, z]));
}
