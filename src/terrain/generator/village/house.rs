//! Cottages and town houses: half-timbered, with rooms, a hearth and what their people left.

use glam::IVec2;

use super::roof::{Pitch, Roof};
use crate::cells::Area;
use crate::cells::marker::MarkerKind;
use crate::random::Dice;
use crate::terrain::generator::mason::{Mason, Side};

/// Three layers of room, and a ceiling.
const STOREY: i32 = 4;

/// The plan of one house. Its walls start at the origin, and its door is in the front.
#[derive(Clone, Copy)]
pub struct House {
    /// The far corner of the walls.
    pub far: [i32; 2],
    pub door: i32,
    has_upstairs: bool,
}

impl House {
    pub fn new(dice: &mut Dice) -> Self {
        // Odd widths give a roof one ridge.
        let far = [2 * dice.whole(3, 5), 2 * dice.whole(3, 4)];
        let door = if far[0] > 6 { 2 * dice.whole(1, 2) + 1 } else { 3 };
        Self { far, door, has_upstairs: dice.chance(0.55) }
    }

    pub fn build(self, mason: &mut Mason) {
        let [x, z] = self.far;
        let upper = mason.pick(&["timbered", "timbered", "ochre_timbered", "rose_timbered"]);
        let lower = match self.has_upstairs {
            true => mason.pick(&["cobble", "ashlar", "brick", upper]),
            false => mason.pick(&["cobble", upper, upper]),
        };
        mason.level("planks", [0, 0], [x, z]);
        mason.walls("cobble", [0, -1, 0], [x, -1, z]);
        storey(mason, lower, self.far);
        self.entrance(mason);
        // An upper floor juts out over the lane.
        let (front, eaves) = if self.has_upstairs { (-1, 2 * STOREY - 1) } else { (0, STOREY - 1) };
        if self.has_upstairs {
            mason.lay("planks", [0, STOREY - 1, -1], [x, STOREY - 1, z]);
            mason.walls("timber", [0, STOREY - 1, -1], [x, STOREY - 1, z]);
            storey(&mut mason.at([0, STOREY, -1], 0), upper, [x, z + 1]);
            self.upstairs(mason);
        }
        self.roof(mason, upper, front, eaves);
        self.rooms(mason);
        self.overgrow(mason);
    }

    fn entrance(self, mason: &mut Mason) {
        let door = self.door;
        mason.lay("timber", [door - 1, 0, 0], [door + 1, 2, 0]);
        mason.lay("air", [door - 1, 1, -1], [door + 1, 1, -1]);
        mason.lay("air", [door, 0, -1], [door, 1, 0]);
        if mason.dice.chance(0.6) {
            mason.door([door, 0, 0], Side::Right);
        }
        match self.has_upstairs {
            true => mason.put("lantern[hanging=true]", [door + 1, 2, -1]),
            false => mason.facing("wall_torch", [door + 1, 1, -1], Side::Front),
        }
    }

    fn roof(self, mason: &mut Mason, wall: &str, front: i32, eaves: i32) {
        let [x, z] = self.far;
        let material = match self.has_upstairs {
            true => mason.pick(&["tiles", "tiles", "slate", "thatch"]),
            false => mason.pick(&["thatch", "thatch", "tiles"]),
        };
        let faces_lane = x < z || x == z && mason.dice.chance(0.7);
        let slopes = if faces_lane { Pitch::RIDGE_ALONG_Z } else { Pitch::RIDGE_ALONG_X };
        let area = Area::between([0, front], [x, z]).grown(1);
        let mut pitches = vec![Pitch { area, eaves, slopes }];
        let has_cross_gable = !faces_lane && mason.dice.chance(0.8);
        if has_cross_gable {
            let area = Area::between([self.door - 3, front - 1], [self.door + 3, z / 2]);
            pitches.push(Pitch { area, eaves: eaves + 1, slopes: Pitch::RIDGE_ALONG_Z });
        }
        let roof = Roof { pitches: &pitches, material };
        roof.close(mason, wall, [0, front], [x, z], eaves + 1);
        roof.lay(mason);
        if faces_lane || has_cross_gable {
            let middle = if faces_lane { x / 2 } else { self.door };
            window(mason, [middle, eaves + 1 + i32::from(faces_lane), front]);
        }

        let (stack, flue) = (mason.pick(&["cobble", "brick"]), z / 2 + 1);
        let top = roof.height([x, flue]).max(roof.height([x - 1, flue]) + 1) + 1;
        mason.lay(stack, [x, 0, flue], [x, top, flue]);
        mason.lay(stack, [x, 0, flue - 1], [x, 2, flue + 1]);
        mason.lay(stack, [x + 1, -2, flue], [x + 1, 1, flue]);
        mason.stairs("cobble", [x + 1, 2, flue], Side::Left);
        mason.put("air", [x, 0, flue]);
        mason.put("embers", [x, -1, flue]);

        // Nobody has mended it for years.
        if mason.dice.chance(0.3) {
            let hole = IVec2::new(mason.dice.whole(2, x - 3), mason.dice.whole(2, z - 2));
            for at in Area::between(hole - 1, hole + 1).columns() {
                if mason.dice.chance(0.7) {
                    mason.put("air", [at.x, roof.height(at.into()), at.y]);
                }
            }
        }
    }

    fn upstairs(self, mason: &mut Mason) {
        let [x, z] = self.far;
        mason.lay("air", [1, STOREY - 1, z - 1], [3, STOREY - 1, z - 1]);
        for step in 0..STOREY {
            mason.stairs("planks", [1 + step, step, z - 1], Side::Right);
        }
        bed(mason, [x - 1, STOREY, 0]);
        mason.put("table", [1, STOREY, 0]);
        mason.put("lantern", [1, STOREY + 1, 0]);
    }

    /// A living room with the hearth, and in a wide house a chamber beside it.
    fn rooms(self, mason: &mut Mason) {
        let [x, z] = self.far;
        if x >= 8 {
            let wall = if self.door == 3 { 5 } else { 3 };
            let end = if self.has_upstairs { z - 3 } else { z - 1 };
            mason.lay("plaster", [wall, 0, 1], [wall, 2, end]);
            mason.lay("air", [wall, 0, 2], [wall, 1, 2]);
        }
        if !self.has_upstairs {
            mason.lay("timber", [1, STOREY - 1, z / 2], [x - 1, STOREY - 1, z / 2]);
            bed(mason, [1, 0, z - 2]);
        }
        mason.put("table", [x - 1, 0, 1]);
        mason.put("lantern", [x - 1, 1, 1]);
        mason.stairs("planks", [x - 1, 0, 2], Side::Back);
        mason.put("barrel", [1, 0, 1]);
        mason.put("cobweb", [1, 2, 1]);
        if mason.dice.chance(0.25) {
            mason.mark(MarkerKind::Enemy, [self.door, 0, 3], Side::Front);
        }
    }

    fn overgrow(self, mason: &mut Mason) {
        let [x, z] = self.far;
        for [x, z] in [[-1, 0], [x + 1, 0], [-1, z], [x + 1, z]] {
            let y = mason.ground([x, z]);
            match mason.dice.whole(0, 5) {
                0 | 1 => {
                    let (leaves, height) =
                        (mason.pick(&["leaves", "leaves", "birch_leaves"]), mason.dice.whole(1, 4));
                    mason.ball(leaves, [x, y - 1, z], [x + x.signum(), y + height, z + 2]);
                }
                2 => mason.put("barrel", [x, y, z]),
                3 => mason.put("hay", [x, y, z]),
                _ => {}
            }
        }
    }
}

/// Walls with corner posts, a beam on top, and windows.
fn storey(mason: &mut Mason, wall: &str, far: [i32; 2]) {
    for side in Side::ALL {
        let (mut mason, length) = mason.wall(side, far);
        mason.lay(wall, [1, 0, 0], [length - 2, STOREY - 2, 0]);
        mason.lay("timber", [0, 0, 0], [0, STOREY - 1, 0]);
        mason.lay(wall, [1, STOREY - 1, 0], [length - 2, STOREY - 1, 0]);
        let count = (length - 2) / 3;
        for index in 0..count.max(2) {
            let x = (length - 1) * (2 * index + 1) / (2 * count.max(2)) + i32::from(index == 0);
            window(&mut mason, [x, 1, 0]);
        }
    }
}

/// In a wall that faces the front.
fn window(mason: &mut Mason, [x, y, z]: [i32; 3]) {
    mason.facing("lattice", [x, y, z], Side::Front);
    if mason.dice.chance(0.6) && mason.is_air([x, y, z - 1]) {
        mason.facing("shutters", [x, y, z - 1], Side::Front);
    }
}

fn bed(mason: &mut Mason, [x, y, z]: [i32; 3]) {
    mason.slab("linen", [x, y, z]);
    mason.slab("blanket", [x, y, z + 1]);
}
