//! The buildings of a ruin, as they stood. Each fills the box from the origin to `far`, and opens
//! to the front.

use glam::IVec2;

use crate::cells::Area;
use crate::terrain::generator::mason::{Mason, Side};

pub type Building = fn(&mut Mason, [i32; 2]);

/// Columns on a stepped base, under a pediment.
pub fn temple(mason: &mut Mason, [x, z]: [i32; 2]) {
    let (height, spacing) = (mason.dice.whole(6, 9), mason.dice.whole(3, 4));
    mason.lay("marble", [0, 0, 0], [x, 0, z]);
    mason.lay("marble", [1, 1, 1], [x - 1, 1, z - 1]);
    for at in Area::between([2, 2], [x - 2, z - 2]).columns() {
        let is_dark = at.x % 2 == 0 && at.y % 2 == 0;
        mason.put(if is_dark { "black_marble" } else { "polished_marble" }, [at.x, 1, at.y]);
    }
    for side in Side::ALL {
        let (mut mason, length) = mason.wall(side, [x, z]);
        let bays = ((length - 3) / spacing).max(1);
        for x in (0..bays).map(|bay| 1 + bay * (length - 3) / bays) {
            mason.lay("marble", [x, 2, 1], [x, height + 1, 1]);
        }
        mason.lay("marble", [0, height + 2, 1], [length - 1, height + 2, 1]);
        for step in (0..length / 6).filter(|_| matches!(side, Side::Front | Side::Back)) {
            let y = height + 3 + step;
            mason.lay("marble", [1 + 3 * step, y, 1], [length - 2 - 3 * step, y, 1]);
        }
    }
    mason.lay("gold", [x / 2 - 1, 2, z - 3], [x / 2 + 1, 4, z - 3]);
    mason.put("blue_glass", [x / 2, 3, z - 3]);
}

/// A hall with gables, an arcade and stained windows.
pub fn hall(mason: &mut Mason, [x, z]: [i32; 2]) {
    let (height, wall) = (mason.dice.whole(6, 9), mason.pick(&["brick", "brick", "ashlar"]));
    mason.lay("planks", [1, -1, 1], [x - 1, -1, z - 1]);
    mason.walls(wall, [0, 0, 0], [x, height, z]);
    for step in 1..=z / 2 {
        for x in [0, x] {
            mason.lay(wall, [x, height + step, step], [x, height + step, z - step]);
        }
    }
    let panes = ["red_glass", "amber_glass", "blue_glass", "green_glass"];
    for bay in (3..x - 1).step_by(5) {
        let [outer, inner] = [(); 2].map(|()| mason.pick(&panes));
        mason.lay(outer, [bay - 1, 2, z], [bay + 1, height - 3, z]);
        mason.lay(inner, [bay, 3, z], [bay, height - 2, z]);
        mason.lay("marble", [bay - 1, 1, z], [bay + 1, 1, z]);
        mason.lay("air", [bay - 1, 0, 0], [bay + 1, 3, 0]);
        mason.put("air", [bay, 4, 0]);
        mason.lay("timber", [bay + 2, height - 1, 1], [bay + 2, height - 1, z - 1]);
        mason.put("torch", [bay + 2, height - 2, z / 2]);
    }
    mason.lay("steel", [1, 0, z / 2 - 1], [1, 3, z / 2 + 1]);
}

/// A curtain wall with a gate, between two turrets.
pub fn gatehouse(mason: &mut Mason, [x, z]: [i32; 2]) {
    let (height, middle) = (mason.dice.whole(5, 7), x / 2);
    mason.lay("ashlar", [2, 0, z - 3], [x - 2, height, z - 2]);
    (2..x - 1).step_by(2).for_each(|x| mason.put("ashlar", [x, height + 1, z - 3]));
    mason.lay("air", [middle - 1, 0, z - 3], [middle + 1, 3, z - 2]);
    mason.put("air", [middle, 4, z - 3]);
    mason.lay("copper", [middle - 1, 3, z - 2], [middle + 1, 4, z - 2]);
    for x in [0, x - 4] {
        tower(&mut mason.at([x, 0, z - 4], 0), [4, 4]);
    }
}

/// A round tower with battlements and a beacon.
pub fn keep(mason: &mut Mason, [x, z]: [i32; 2]) {
    let (radius, height) = (x.min(z) / 2, mason.dice.whole(13, 20));
    for (at, is_wall) in disc(radius) {
        let IVec2 { x, y: z } = at + radius;
        if is_wall {
            mason.lay("ashlar", [x, 0, z], [x, height + (x + z) % 2, z]);
        } else {
            (4..height).step_by(5).for_each(|y| mason.put("planks", [x, y, z]));
        }
    }
    for side in Side::ALL {
        let (mut mason, _) = mason.wall(side, [2 * radius; 2]);
        (6..height - 2)
            .step_by(5)
            .for_each(|y| mason.lay("amber_glass", [radius, y, 0], [radius, y + 1, 0]));
    }
    (5..height).step_by(5).for_each(|y| mason.put("lamp", [radius, y, radius]));
    mason.lay("air", [radius, 0, 0], [radius, 2, 1]);
}

/// A square tower with a lit upper room.
pub fn tower(mason: &mut Mason, [x, z]: [i32; 2]) {
    let side = x.min(z).min(6);
    let (height, wall) =
        (mason.dice.whole(side + 5, 2 * side + 4), mason.pick(&["brick", "ashlar"]));
    mason.walls(wall, [0, 0, 0], [side, height, side]);
    mason.walls("cobble", [0, 0, 0], [side, 1, side]);
    mason.lay("marble", [0, height - 5, 0], [side, height - 5, side]);
    mason.put("lamp", [side / 2, height - 4, side / 2]);
    for wall_side in Side::ALL {
        let (mut mason, _) = mason.wall(wall_side, [side; 2]);
        mason.lay("amber_glass", [2, height - 3, 0], [side - 2, height - 2, 0]);
        (0..side).step_by(2).for_each(|x| mason.put(wall, [x, height + 1, 0]));
    }
}

/// A ring of columns under a copper dome.
pub fn rotunda(mason: &mut Mason, [x, z]: [i32; 2]) {
    let (radius, height) = (x.min(z) / 2, mason.dice.whole(5, 7));
    for (at, is_edge) in disc(radius) {
        let IVec2 { x, y: z } = at + radius;
        mason.put(if is_edge { "marble" } else { "polished_marble" }, [x, 0, z]);
        if is_edge && (at.x * at.y == 0 || (at.x.abs() - at.y.abs()).abs() < 1 + radius % 2) {
            mason.lay("marble", [x, 1, z], [x, height, z]);
        }
        let rise = ((radius * radius + radius - at.length_squared()) as f32).sqrt() as i32;
        let (shell, foot) = if is_edge { ("marble", 0) } else { ("copper", (rise - 2).max(1)) };
        mason.lay(
            shell,
            [x, height + 1 + foot, z],
            [x, height + 1 + if is_edge { 0 } else { rise }, z],
        );
    }
    mason.put("black_marble", [radius, 1, radius]);
    mason.put("lamp", [radius, 2, radius]);
}

/// The columns of a disc around the origin, and whether each lies on its edge.
fn disc(radius: i32) -> impl Iterator<Item = (IVec2, bool)> {
    let is_inside = move |at: IVec2| at.length_squared() <= radius * radius + radius;
    let is_edge =
        move |at: IVec2| !is_inside(at.abs() + IVec2::X) || !is_inside(at.abs() + IVec2::Y);
    let columns = Area::between([-radius; 2], [radius; 2]).columns();
    columns.filter(move |&at| is_inside(at)).map(move |at| (at, is_edge(at)))
}
