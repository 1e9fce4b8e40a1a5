//! Pixel art of 16x16 texels, drawn in any two colours.

use std::collections::HashMap;
use std::sync::LazyLock;

use glam::{IVec2, Vec2, Vec3};

use super::sprite::{Sprite, Texel, glow_by_brightness};
use crate::random::Seed;

const SIDE: i32 = 16;

/// One texel of a motif.
#[derive(Clone, Copy)]
struct Mark {
    /// Multiplies the colour, and sinks the texel where it is dark.
    shade: f32,
    is_accent: bool,
    alpha: f32,
}

fn base(shade: f32) -> Mark {
    Mark { shade, is_accent: false, alpha: 1.0 }
}

impl Mark {
    fn accent_if(self, is_accent: bool) -> Self {
        Self { is_accent, ..self }
    }

    fn only_if(self, is_there: bool) -> Self {
        Self { alpha: f32::from(is_there), ..self }
    }

    fn dark_if(self, is_dark: bool) -> Self {
        Self { shade: self.shade * if is_dark { 0.55 } else { 1.0 }, ..self }
    }
}

/// A texel's place, counted from the top left, with the chance that it may draw on.
#[derive(Clone, Copy)]
struct Place {
    x: i32,
    y: i32,
    seed: Seed,
}

impl Place {
    /// From 0 to 1, the same for equal `keys`.
    fn roll(self, keys: [i32; 2]) -> f32 {
        self.seed.at(keys.into()).dice().unit()
    }

    /// About 1, and different in each texel.
    fn grain(self, amount: f32) -> f32 {
        1.0 + amount * (2.0 * self.roll([self.x + 64, self.y]) - 1.0)
    }

    /// Tiling value noise from 0 to 1, whose features are about this wide and high.
    fn blotch(self, width: i32, height: i32) -> f32 {
        let (size, at) = (IVec2::new(width, height), IVec2::new(self.x, self.y));
        let corner =
            |step: IVec2| self.roll(((at / size + step) % (SIDE / size) + 99 * size).into());
        let share = ((at % size).as_vec2() + 0.5) / size.as_vec2();
        let row =
            |y| corner(IVec2::new(0, y)) * (1.0 - share.x) + corner(IVec2::new(1, y)) * share.x;
        row(0) * (1.0 - share.y) + row(1) * share.y
    }

    /// Texels to the border of the picture.
    fn inset(self) -> i32 {
        self.x.min(self.y).min(SIDE - 1 - self.x).min(SIDE - 1 - self.y)
    }

    /// Of tiling Voronoi cells: a roll for the nearest, and the distance to its edge.
    fn pebble(self) -> (f32, f32) {
        let around = (0..9).map(|index| {
            let cell = IVec2::new(self.x / 4 + index % 3 - 1, self.y / 4 + index / 3 - 1);
            let roll = |salt: i32| self.roll((cell.rem_euclid(IVec2::splat(4)) + salt).into());
            let centre = 4.0 * (cell.as_vec2() + Vec2::new(roll(200), roll(300)));
            (centre.distance(IVec2::new(self.x, self.y).as_vec2() + 0.5), roll(400))
        });
        let mut around: Vec<_> = around.collect();
        around.sort_by(|a, b| a.0.total_cmp(&b.0));
        (around[0].1, around[1].0 - around[0].0)
    }

    /// Of bricks in running bond: the shade of the brick, and whether this is a joint.
    fn course(self, width: i32, height: i32) -> (f32, bool) {
        let row = self.y / height;
        let along = (self.x + row % 2 * width / 2) % SIDE;
        let is_joint = self.y % height == height - 1 || along % width == width - 1;
        let lit = if self.y % height == 0 { 1.12 } else { 1.0 };
        ((0.86 + 0.28 * self.roll([along / width, row])) * lit * self.grain(0.08), is_joint)
    }
}

/// Besides these, `assets/stencils.txt` has motifs that are drawn texel by texel.
fn mark(motif: &str, at: Place) -> Option<Mark> {
    let Place { x, y, .. } = at;
    let rough = base((0.72 + 0.56 * at.blotch(4, 2)) * at.grain(0.08));
    let soft = base((0.93 + 0.14 * at.blotch(4, 4)) * at.grain(0.03));
    let upright = |amount: f32| base((1.0 + amount * (at.blotch(1, 8) - 0.5)) * at.grain(0.06));
    let bevel = if at.inset() > 0 { 1.0 } else { 0.72 + 0.45 * f32::from(x == 0 || y == 0) };
    let masonry = |width, height| {
        let (shade, is_joint) = at.course(width, height);
        (base(shade), is_joint)
    };
    let boards = || {
        let is_end = x == (at.roll([y / 4, -1]) * 16.0) as i32;
        base((0.8 + 0.25 * at.blotch(8, 1) + 0.15 * at.roll([y / 4, -2])) * at.grain(0.03))
            .dark_if(y % 4 == 3 || is_end)
    };
    let is_moss = at.blotch(4, 4) * at.grain(0.25) > 0.56;
    let blade = |tallest: f32| (SIDE - y) as f32 / (tallest * (0.45 + 0.55 * at.roll([x, -3])));
    let is_pane = (3..13).contains(&x) && (3..13).contains(&y) && x / 2 != 3 + x % 2;
    Some(match motif {
        "plain" => base(at.grain(0.025)),
        "soft" => soft,
        "grain" => base(at.grain(0.13)),
        "stone" => rough.accent_if(is_moss),
        "speckle" => base(rough.shade * at.grain(0.15)).accent_if(at.roll([x, y]) > 0.84),
        "ore" => rough.accent_if(at.inset() > 0 && at.blotch(2, 2) > 0.67),
        "spots" => soft.accent_if(at.blotch(4, 4) > 0.66),
        "cobble" => {
            let (roll, gap) = at.pebble();
            base((0.85 + 0.55 * roll) * at.grain(0.08)).dark_if(gap < 0.7).accent_if(is_moss)
        }
        "cells" => {
            base((0.8 + 0.3 * at.pebble().0) * at.grain(0.05)).accent_if(at.pebble().1 < 0.6)
        }
        "bricks" => masonry(8, 4).0.accent_if(masonry(8, 4).1),
        "tiles" => masonry(8, 4).0.dark_if(masonry(8, 4).1),
        "ashlar" => masonry(16, 8).0.dark_if(masonry(16, 8).1).accent_if(is_moss),
        "squares" => soft.dark_if(x % 8 == 7 || y % 8 == 7),
        "polished" => base(soft.shade * bevel),
        "chiseled" => base(soft.shade * bevel).dark_if(matches!(at.inset(), 2 | 5)),
        "framed" => {
            soft.accent_if(at.inset() == 0 || (x - y).abs() == 8 || (x + y - 15).abs() == 8)
        }
        "pillar" => base(soft.shade * if x % 4 == 3 { 0.78 } else { 1.05 }),
        "strata" => base((0.8 + 0.4 * at.blotch(8, 1)) * at.grain(0.06)),
        "planks" => boards(),
        "crate" => boards().accent_if(at.inset() == 0),
        "staves" => upright(0.3).dark_if(x % 4 == 3).accent_if(matches!(y, 3 | 4 | 11 | 12)),
        "bark" => upright(1.0).accent_if(at.blotch(4, 1) > 0.8),
        "stripped" => upright(0.3),
        "rings" => {
            base(at.grain(0.05) * [1.08, 0.86][at.inset() as usize % 2]).accent_if(at.inset() == 0)
        }
        "wool" => base(at.grain(0.05) * if (x + 2 * y) % 4 < 2 { 1.05 } else { 0.94 }),
        "swirl" => soft.accent_if((x * x + y * y).isqrt() % 6 < 2 || x == y),
        "fringe" => {
            base(rough.shade * at.grain(0.15)).accent_if((y as f32) < 2.2 + 3.0 * at.roll([x, -3]))
        }
        "tassel" => base(at.grain(0.15)).only_if((y as f32) < 2.2 + 3.0 * at.roll([x, -3])),
        "books" => match y % 8 {
            0 | 7 => boards(),
            row => base(0.3 + 1.5 * at.roll([x / 2, y / 8]))
                .dark_if(x % 2 == 1 || row < 3 * (at.roll([x / 2, 9]) > 0.6) as i32)
                .accent_if(at.roll([x / 2, y / 8 + 2]) > 0.3),
        },
        "hearth" => {
            base(rough.shade * bevel).accent_if((4..12).contains(&x) && (9..14).contains(&y))
        }
        "leaves" => base(0.55 + 0.9 * at.roll([x, y]))
            .accent_if(at.blotch(2, 2) > 0.75)
            .only_if(at.grain(1.0) > 0.55),
        "vine" => {
            base(at.grain(0.35)).accent_if(at.roll([x, y]) > 0.9).only_if(at.blotch(2, 4) > 0.52)
        }
        "litter" => {
            base(at.grain(0.25)).accent_if(at.roll([x, y]) > 0.6).only_if(at.blotch(2, 2) > 0.62)
        }
        // A faint tint and two glints show that there is a pane within the frame.
        "glass" => {
            let is_glint =
                x + y == 7 && (2..6).contains(&x) || x + y == 23 && (11..14).contains(&x);
            let alpha = if at.inset() == 0 || is_glint { 1.0 } else { 0.3 };
            Mark { alpha, ..base(if is_glint { 1.15 } else { at.grain(0.02) }) }
        }
        "stained" => {
            Mark { alpha: if at.inset() == 0 { 0.8 } else { 0.5 }, ..base(bevel.min(1.0)) }
        }
        "ice" => Mark { alpha: 0.5, ..soft },
        "door" => upright(0.3).dark_if(matches!(x, 2 | 13) || matches!(y, 2 | 13)),
        "lattice" => upright(0.3).only_if(!is_pane || y / 2 == 3 + y % 2),
        "grate" => soft.only_if(x % 4 == 0 || y % 4 == 0 || at.inset() == 0),
        "bars" => upright(0.4).only_if(matches!(x, 2 | 3 | 7 | 8 | 12 | 13) || y % 8 == 4),
        "ladder" => boards().only_if(matches!(x, 2 | 3 | 12 | 13) || y % 4 == 1 && x % 15 != 0),
        "rail" => {
            let is_rail = matches!(x, 2 | 3 | 12 | 13);
            base(at.grain(0.12))
                .accent_if(!is_rail)
                .only_if(is_rail || y % 4 / 2 == 0 && x % 15 != 0)
        }
        "bend" => {
            let arm = Vec2::new(15.5 - x as f32, 15.5 - y as f32);
            let is_rail = matches!(arm.length() as i32, 2 | 3 | 12 | 13);
            let is_sleeper = arm.length() < 15.0 && (arm.to_angle() * 5.1) as i32 % 2 == 1;
            base(at.grain(0.12)).accent_if(!is_rail).only_if(is_rail || is_sleeper)
        }
        "web" => soft.only_if(
            x == y || x + y == 15 || x == 8 || y == 8 || ((x - 8).abs() + (y - 8).abs()) % 5 == 0,
        ),
        "chain" => {
            soft.dark_if(y % 2 == 0).only_if(x < 6 && (x % 3 == 1) == ((y + x / 3 * 3) % 6 >= 3))
        }
        "cane" => {
            upright(0.4).accent_if((y + x) % 7 == 0).only_if(matches!(x, 2 | 3 | 7 | 8 | 12 | 13))
        }
        "tuft" => base(0.6 + 0.7 * blade(13.0))
            .only_if(blade(13.0) < 1.0 && at.inset() + y / 15 > 0 && at.roll([x, -4]) > 0.3),
        "stalks" => upright(0.7).only_if(x % 15 != 0 && at.roll([x, -4]) > 0.3),
        "shoots" => base(0.6 + 0.7 * blade(7.0)).only_if(blade(7.0) < 1.0 && x % 3 == 1),
        "crop" => base(at.grain(0.2))
            .accent_if(blade(18.0) > 0.65)
            .only_if(blade(18.0) < 1.0 && x % 3 != 0),
        "flame" => base(1.0).accent_if(blade(17.0) < 0.55).only_if(blade(17.0) < 1.0),
        "pad" => rough.only_if((x - 8).pow(2) + (y - 8).pow(2) < 50 && (x != 8 || y > 8)),
        _ => {
            let (digit, is_accent) = match stencils().get(motif)?[y as usize].as_bytes()[x as usize]
            {
                letter @ b'a'..=b'e' => (letter - b'a', true),
                digit @ b'1'..=b'5' => (digit - b'1', false),
                _ => return Some(base(1.0).only_if(false)),
            };
            base(0.5 + 0.25 * f32::from(digit)).accent_if(is_accent)
        }
    })
}

fn stencils() -> &'static HashMap<&'static str, Vec<&'static str>> {
    static ALL: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
        let mut all = HashMap::new();
        // A sheet is a line of names over sixteen lines of rows, side by side.
        for sheet in include_str!("../../../assets/stencils.txt").split("\n\n").skip(1) {
            let lines: Vec<Vec<_>> =
                sheet.lines().map(|it| it.split_whitespace().collect()).collect();
            for (index, name) in lines[0].iter().enumerate() {
                all.insert(*name, lines[1..].iter().map(|rows| rows[index]).collect());
            }
        }
        all
    });
    &ALL
}

/// The motif of that name, if there is one. Its mean colour is `colour` and, where the motif has a
/// second, `accent`. Each `seed` gives other specks.
pub fn draw(motif: &str, [colour, accent]: [Vec3; 2], seed: &str) -> Option<Sprite> {
    let seed = Seed::new(0).named(seed);
    let marks = (0..SIDE * SIDE).map(|at| mark(motif, Place { x: at % SIDE, y: at / SIDE, seed }));
    let marks = marks.collect::<Option<Vec<_>>>()?;
    let shades = || marks.iter().filter(|mark| mark.alpha > 0.0).map(|mark| mark.shade);
    let mean = shades().sum::<f32>() / shades().count().max(1) as f32;
    let shade =
        |x: i32, y: i32| marks[(y.rem_euclid(SIDE) * SIDE + x.rem_euclid(SIDE)) as usize].shade;
    let texel = |(at, mark): (i32, &Mark)| {
        let (x, y) = (at % SIDE, at / SIDE);
        let fall = Vec2::new(shade(x - 1, y) - shade(x + 1, y), shade(x, y - 1) - shade(x, y + 1));
        let colour = if mark.is_accent { accent } else { colour } * mark.shade / mean;
        // Glass would scatter its view.
        let tilt = 0.4 * fall * f32::from(mark.alpha == 1.0);
        Texel { tilt, ..Texel::flat(colour.min(Vec3::ONE), mark.alpha) }
    };
    let mut texels: Vec<_> = (0..).zip(&marks).map(texel).collect();
    glow_by_brightness(&mut texels);
    Some(Sprite::new(SIDE as u32, [texels]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stencil_is_square_and_a_motif_keeps_its_mean_colour() {
        for (name, rows) in stencils() {
            assert!(rows.len() == 16 && rows.iter().all(|row| row.len() == 16), "{name}");
        }
        let colour = Vec3::new(0.3, 0.2, 0.1);
        for motif in ["stone", "planks", "cobble", "leaves", "fern"] {
            let sprite = draw(motif, [colour; 2], "any").unwrap();
            let survey = sprite.survey([Vec2::ZERO, Vec2::Y, Vec2::X]);
            assert!(survey.colour.abs_diff_eq(colour, 0.005), "{motif}: {survey:?}");
            assert_eq!(survey.cover < 1.0, ["leaves", "fern"].contains(&motif), "{motif}");
        }
        assert!(draw("paisley", [colour; 2], "").is_none());
    }
}
