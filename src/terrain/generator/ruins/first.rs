//! The one plan of generator 1: a marble temple and a brick hall around a court.

use glam::IVec3;

use super::Ruin;
use crate::cells::blocks;
use crate::random::Dice;
use crate::terrain::generator::parts::{Part, Solid};

pub fn build(ruin: &Ruin, parts: &mut Vec<Part>) {
    let mut mason = Mason { floor: ruin.floor, dice: ruin.seed.named("decay").dice(), parts };
    mason.court();
    mason.temple();
    mason.hall();
    mason.basin();
    mason.rubble();
}

/// Lays blocks relative to the middle of the court, which is open towards +X and +Z.
struct Mason<'a> {
    floor: IVec3,
    dice: Dice,
    parts: &'a mut Vec<Part>,
}

impl Mason<'_> {
    /// Fills the box between two cells, both included.
    fn lay(&mut self, block: &str, from: [i32; 3], to: [i32; 3]) {
        let size = IVec3::from(to) - IVec3::from(from) + 1;
        let min = self.floor + IVec3::from(from);
        self.parts.push(Part::new(Solid::Box, min, size, blocks::id(block)));
    }

    fn put(&mut self, block: &str, cell: [i32; 3]) {
        self.lay(block, cell, cell);
    }

    fn overgrow(&mut self, corner: [i32; 3], size: [i32; 3]) {
        let min = self.floor + IVec3::from(corner);
        self.parts.push(Part::new(Solid::Ball, min, size, blocks::id("leaves")));
    }

    /// Paving that the land is taking back from the edges, and lamp posts.
    fn court(&mut self) {
        for z in -10..=14 {
            let east = 13 - (z - 8).max(0) + self.dice.whole(-2, 1);
            self.lay("cobble", [-10, -1, z], [east, -1, z]);
        }
        for [x, z] in [[13, -1], [-4, 13], [-5, -1]] {
            self.put("cobble", [x, 0, z]);
            self.lay("bark", [x, 1, z], [x, 2, z]);
            self.put("lamp", [x, 3, z]);
            self.put("planks", [x, 4, z]);
        }
    }

    /// Columns on a stepped base to the north. Those at the back still carry their beam.
    fn temple(&mut self) {
        self.lay("marble", [-5, 0, -17], [15, 0, -4]);
        self.lay("marble", [-4, 1, -16], [14, 1, -5]);
        self.lay("polished_marble", [-2, 1, -14], [12, 1, -7]);
        for x in (-2..=12).step_by(2) {
            for z in [-13, -11, -9, -7] {
                self.put("black_marble", [x, 1, z]);
            }
        }
        for x in [-3, 1, 5, 9, 13] {
            self.lay("marble", [x, 2, -15], [x, 8, -15]);
            let front = if x <= 1 { 8 } else { self.dice.whole(3, 7) };
            if x != 5 {
                self.lay("marble", [x, 2, -6], [x, front, -6]);
            }
        }
        let beam_end = self.dice.whole(13, 14);
        self.lay("marble", [-4, 9, -15], [beam_end, 9, -15]);
        self.lay("marble", [-3, 9, -16], [-3, 9, -5]);
        self.lay("marble", [-4, 9, -6], [2, 9, -6]);
        for step in 0..3 {
            let end = 11 - 2 * step - self.dice.whole(0, 2);
            self.lay("marble", [-3 + 3 * step, 10 + step, -15], [end, 10 + step, -15]);
        }
        self.put("lamp", [-1, 8, -6]);
        self.lay("black_marble", [4, 2, -12], [6, 2, -11]);
        self.lay("gold", [4, 3, -12], [6, 5, -12]);
        self.put("blue_glass", [5, 4, -12]);
        for x in [2, 8] {
            self.put("copper", [x, 2, -12]);
            self.put("torch", [x, 3, -12]);
        }
        self.overgrow([-5, 8, -17], [5, 4, 6]);
    }

    /// A roofless hall to the west, with stained windows and a tower.
    fn hall(&mut self) {
        self.lay("planks", [-15, -1, -6], [-9, -1, 12]);
        let mut height = 9;
        for z in -6..=12 {
            height = (height + self.dice.whole(-1, 1)).clamp(8, 10);
            self.lay("brick", [-15, 0, z], [-15, height.min(2 * (14 - z)), z]);
            self.lay("brick", [-8, 0, z], [-8, (height - 2).min(12 - z), z]);
        }
        for x in -14..=-9 {
            let height = self.dice.whole(0, 1) + (-9 - x) / 2;
            self.lay("brick", [x, 0, 12], [x, height, 12]);
        }
        let panes = ["red_glass", "amber_glass", "blue_glass", "green_glass"];
        for (index, z) in [-2, 3, 8].into_iter().enumerate() {
            self.lay(panes[index], [-15, 2, z - 1], [-15, 5, z + 1]);
            self.lay(panes[index + 1], [-15, 3, z], [-15, 6, z]);
            self.lay("marble", [-15, 1, z - 1], [-15, 1, z + 1]);
        }
        for z in [-3, 2] {
            self.lay("air", [-8, 0, z - 1], [-8, 3, z + 1]);
            self.put("air", [-8, 4, z]);
            self.lay("planks", [-14, 7, z + 3], [-9, 7, z + 3]);
            self.put("torch", [-12, 6, z + 3]);
        }
        self.lay("glass", [-8, 1, 6], [-8, 3, 7]);
        self.lay("steel", [-13, 0, -6], [-10, 3, -6]);

        self.lay("cobble", [-16, 0, -14], [-8, 1, -7]);
        self.lay("brick", [-15, 2, -13], [-9, 15, -7]);
        self.lay("air", [-14, 11, -12], [-10, 15, -8]);
        self.lay("marble", [-15, 10, -13], [-9, 10, -7]);
        self.lay("amber_glass", [-9, 12, -11], [-9, 13, -9]);
        self.lay("amber_glass", [-13, 12, -7], [-11, 13, -7]);
        self.lay("lamp", [-12, 11, -10], [-12, 12, -10]);
        for step in [0, 2, 4, 6] {
            for [x, z] in [[-15 + step, -13], [-15 + step, -7], [-15, -13 + step], [-9, -13 + step]]
            {
                let top = self.dice.whole(15, 17);
                self.lay("brick", [x, 15, z], [x, top, z]);
            }
        }
        self.overgrow([-17, -1, 9], [5, 6, 7]);
        self.overgrow([-10, 5, -8], [4, 5, 5]);
    }

    fn basin(&mut self) {
        self.lay("black_marble", [0, 0, 2], [6, 0, 6]);
        self.lay("black_marble", [1, 0, 1], [5, 0, 7]);
        self.lay("lava", [1, 0, 3], [5, 0, 5]);
        self.lay("lava", [2, 0, 2], [4, 0, 6]);
        self.lay("copper", [3, 0, 4], [3, 1, 4]);
        self.put("glass", [3, 2, 4]);
    }

    fn rubble(&mut self) {
        for block in ["brick", "mossy_stone", "brick", "marble", "mossy_stone"] {
            let (x, z) = (self.dice.whole(-7, -3), self.dice.whole(6, 15));
            self.put(block, [x, 0, z]);
        }
        let z = self.dice.whole(1, 3);
        self.lay("marble", [13, 0, z], [13, 0, z + 3]);
        for _ in 0..14 {
            let (x, z) = (self.dice.whole(-6, 11), self.dice.whole(-3, 13));
            let far = [x + self.dice.whole(0, 1), -1, z + self.dice.whole(0, 1)];
            self.lay("mossy_stone", [x, -1, z], far);
        }
        self.overgrow([13, -1, -7], [4, 4, 5]);
        self.overgrow([-8, -1, 4], [3, 3, 3]);
        self.overgrow([10, 7, -16], [4, 4, 3]);
    }
}
