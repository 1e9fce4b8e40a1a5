//! The stonemason's yard, where one stone stands in every relief mode side by side.

use super::greens;
use super::roof::{Pitch, Roof};
use crate::cells::Area;
use crate::cells::marker::MarkerKind;
use crate::terrain::generator::mason::{Mason, Side};

pub const FAR: [i32; 2] = [15, 9];
pub const GATE: i32 = 8;
/// From left to right as seen from the gate.
pub const SAMPLES: [&str; 5] =
    ["flat_cobble", "normal_cobble", "parallax_cobble", "iterative_cobble", "occlusion_cobble"];

pub fn build(mason: &mut Mason) {
    let [far_x, far_z] = FAR;
    mason.level("gravel", [0, 0], FAR);
    greens::fence(mason, FAR, GATE, |_, _| 0);
    for (x, sample) in (0..far_x).step_by(3).rev().zip(SAMPLES) {
        mason.lay(sample, [x + 1, 0, far_z], [x + 2, 2, far_z]);
        mason.lay(sample, [x + 1, -1, far_z - 2], [x + 2, -1, far_z - 1]);
    }
    // Light from close beside the samples throws their relief's own shadows.
    for x in (0..=far_x).step_by(3) {
        mason.lay("timber", [x, 0, far_z], [x, 2, far_z]);
        mason.facing("wall_torch", [x, 2, far_z - 1], Side::Front);
    }
    (0..=far_x).for_each(|x| mason.slab("tiles", [x, 3, far_z]));

    for [x, z] in [[0, 0], [4, 0], [0, 4], [4, 4]] {
        mason.lay("timber", [x, 0, z], [x, 2, z]);
    }
    let area = Area::between([0, 0], [4, 4]).grown(1);
    let pitches = &[Pitch { area, eaves: 2, slopes: Pitch::RIDGE_ALONG_Z }];
    Roof { pitches, material: "tiles" }.lay(mason);
    mason.put("lantern[hanging=true]", [2, 4, 2]);
    mason.put("table", [1, 0, 2]);
    mason.put("marble", [2, 0, 2]);
    mason.stairs("marble", [2, 1, 2], Side::Left);

    mason.lay("ashlar", [far_x - 2, 0, 1], [far_x - 1, 0, 3]);
    mason.lay("ashlar", [far_x - 1, 1, 1], [far_x - 1, 1, 2]);
    mason.slab("marble", [far_x - 2, 1, 1]);
    mason.slab("ashlar", [far_x - 3, 0, 2]);
    mason.facing("headstone", [far_x - 5, 0, 2], Side::Front);
    mason.facing("cross", [6, 0, 2], Side::Front);
    mason.mark(MarkerKind::Enemy, [GATE, 0, 4], Side::Front);
}
