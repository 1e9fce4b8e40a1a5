//! Small pictures of square texels, which lie on one face each.

use std::fmt;
use std::sync::LazyLock;

use glam::{UVec2, Vec2, Vec3, Vec4};

use crate::cells::colour::{from_srgb, to_srgba};

/// Below this alpha a texel is a hole.
const HOLE: f32 = 0.5;
/// From this alpha on, a texel of glass belongs to its frame.
const FRAME: f32 = 0.9;
/// Enough for the means of a face, and quick even for the thousands of faces of a detailed pack.
const SURVEYED_SIDE: u32 = 64;

/// One texel, with linear values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Texel {
    pub colour: Vec3,
    pub alpha: f32,
    /// The normal along columns and along rows.
    pub tilt: Vec2,
    /// 1 is on the face.
    pub height: f32,
    pub roughness: f32,
    pub metal: f32,
    /// The share of its colour that it gives off, if its block is a light.
    pub glow: f32,
}

/// A texel as `shaders/scene/sprite.glsl` reads it.
pub type PackedTexel = [u32; 2];

impl Texel {
    pub fn flat(colour: Vec3, alpha: f32) -> Self {
        Self { colour, alpha, tilt: Vec2::ZERO, height: 1.0, roughness: 1.0, metal: 0.0, glow: 0.0 }
    }

    fn pack(&self) -> PackedTexel {
        let steps = |value: f32, most: f32| (value.clamp(0.0, 1.0) * most + 0.5) as u32;
        let tilt = 0.5 + 0.5 * self.tilt;
        let detail = steps(tilt.x, 62.0)
            | steps(tilt.y, 62.0) << 6
            | steps(self.height, 63.0) << 12
            | steps(self.roughness, 63.0) << 18
            | steps(self.glow, 127.0) << 24
            | steps(self.metal, 1.0) << 31;
        [u32::from_le_bytes(to_srgba(self.colour, self.alpha)), detail]
    }

    fn unpack([colour, detail]: PackedTexel) -> Self {
        static LINEAR: LazyLock<[f32; 256]> =
            LazyLock::new(|| std::array::from_fn(|byte| from_srgb([byte as u8; 3]).x));
        let [red, green, blue, alpha] = colour.to_le_bytes();
        let field = |shift: u32, mask: u32| (detail >> shift & mask) as f32;
        Self {
            colour: [red, green, blue].map(|byte| LINEAR[usize::from(byte)]).into(),
            alpha: f32::from(alpha) / 255.0,
            tilt: Vec2::new(field(0, 63), field(6, 63)) / 31.0 - 1.0,
            height: field(12, 63) / 63.0,
            roughness: field(18, 63) / 63.0,
            glow: field(24, 127) / 127.0,
            metal: field(31, 1),
        }
    }

    /// Holes count for next to nothing, so that they do not darken the edges around them.
    fn mean(four: [Self; 4]) -> Self {
        let weight = |texel: &Self| texel.alpha + 1e-4;
        let total: f32 = four.iter().map(weight).sum();
        let mean = |part: fn(&Self) -> Vec4| {
            four.iter().map(|texel| part(texel) * weight(texel)).sum::<Vec4>() / total
        };
        let colour = mean(|it| it.colour.extend(it.glow));
        let shape = mean(|it| it.tilt.extend(it.height).extend(it.roughness));
        Self {
            colour: colour.truncate(),
            alpha: four.iter().map(|texel| texel.alpha).sum::<f32>() / 4.0,
            tilt: Vec2::new(shape.x, shape.y),
            height: shape.z,
            roughness: shape.w,
            metal: mean(|it| Vec4::splat(it.metal)).x,
            glow: colour.w,
        }
    }
}

/// A square picture whose side is a power of two. It may be animated.
#[derive(Clone, PartialEq)]
pub struct Sprite {
    pub side: u32,
    /// Each with all levels down to one texel, the finest first, in rows from the top.
    pub frames: Vec<Vec<PackedTexel>>,
    /// The frames in the order of playing.
    pub sequence: Vec<u16>,
    /// Twentieths of a second for each step of the sequence.
    pub ticks: u16,
    /// How far height 0 lies below the face, in blocks.
    pub depth: f32,
    /// Its texels say where it is glossy, metal and glowing, which is otherwise up to the block.
    pub has_finish: bool,
    /// A [survey](Self::survey) looks at no more texels than this along an edge.
    pub surveyed_side: u32,
}

/// The means over a part of a sprite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Survey {
    /// The share that is no hole. All but `peak`, `tint` and `frame` are means over that.
    pub cover: f32,
    pub colour: Vec3,
    /// Colour times glow.
    pub glow: Vec3,
    /// The most of that in any channel of any texel.
    pub peak: f32,
    pub roughness: f32,
    pub metal: f32,
    /// As glass: the share that stops light, and what the rest lets through.
    pub frame: f32,
    pub tint: Vec3,
}

impl Sprite {
    /// Plays `frames` in their order, one in each tick.
    pub fn new(side: u32, frames: impl IntoIterator<Item = Vec<Texel>>) -> Self {
        let frames: Vec<_> = frames.into_iter().map(chain).collect();
        let sequence = (0..frames.len() as u16).collect();
        Self {
            side,
            frames,
            sequence,
            ticks: 1,
            depth: 0.0,
            has_finish: false,
            surveyed_side: SURVEYED_SIDE,
        }
    }

    /// The texel of the first frame at `place`, which wraps around at 1.
    pub fn at(&self, place: Vec2) -> Texel {
        let texel =
            (place.fract_gl() * self.side as f32).as_uvec2().min(UVec2::splat(self.side - 1));
        Texel::unpack(self.frames[0][(texel.y * self.side + texel.x) as usize])
    }

    pub fn has_hole_at(&self, place: Vec2) -> bool {
        self.at(place).alpha < HOLE
    }

    /// Of the parallelogram that spans two edges from a corner.
    pub fn survey(&self, [corner, down, across]: [Vec2; 3]) -> Survey {
        let count = |edge: Vec2| {
            ((edge.length() * self.side as f32).round() as u32).clamp(1, self.surveyed_side)
        };
        let (rows, columns) = (count(down), count(across));
        let (mut sum, mut clear) = (Survey::default(), 0.0);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |at| (row, at))) {
            let along =
                (UVec2::new(row, column).as_vec2() + 0.5) / UVec2::new(rows, columns).as_vec2();
            let texel = self.at(corner + along.x * down + along.y * across);
            if texel.alpha >= HOLE {
                sum.cover += 1.0;
                sum.colour += texel.colour;
                sum.glow += texel.colour * texel.glow;
                sum.peak = sum.peak.max(texel.colour.max_element() * texel.glow);
                sum.roughness += texel.roughness;
                sum.metal += texel.metal;
            }
            if texel.alpha < FRAME {
                clear += 1.0;
                sum.tint += Vec3::ONE.lerp(texel.colour, (2.0 * texel.alpha).min(1.0));
            }
        }
        let (all, covered) = ((rows * columns) as f32, sum.cover.max(1.0));
        Survey {
            cover: sum.cover / all,
            colour: sum.colour / covered,
            glow: sum.glow / covered,
            peak: sum.peak,
            roughness: sum.roughness / covered,
            metal: sum.metal / covered,
            frame: 1.0 - clear / all,
            tint: sum.tint / f32::max(clear, 1.0),
        }
    }

    /// A still picture of `self` times `tint`, with `over` times its own tint on top.
    pub fn under(&self, tint: Vec3, over: &Self, its_tint: Vec3) -> Self {
        let side = self.side.max(over.side);
        let texel = |index: u32| {
            let place = (UVec2::new(index % side, index / side).as_vec2() + 0.5) / side as f32;
            let (sprite, tint) =
                if over.has_hole_at(place) { (self, tint) } else { (over, its_tint) };
            let texel = sprite.at(place);
            Texel { colour: texel.colour * tint, ..texel }
        };
        let still = Self::new(side, [(0..side * side).map(texel).collect()]);
        Self { depth: self.depth, has_finish: self.has_finish && over.has_finish, ..still }
    }
}

/// Lets the brightest texels glow, for a picture that does not say which do.
pub fn glow_by_brightness(texels: &mut [Texel]) {
    let brightness = |texel: &Texel| texel.colour.max_element() * f32::from(texel.alpha > 0.0);
    let brightest = texels.iter().map(brightness).fold(1e-6, f32::max);
    for texel in texels {
        texel.glow = ((brightness(texel) / brightest - 0.35) / 0.45).clamp(0.0, 1.0);
    }
}

fn chain(mut level: Vec<Texel>) -> Vec<PackedTexel> {
    let mut chain: Vec<_> = level.iter().map(Texel::pack).collect();
    while level.len() > 1 {
        let side = level.len().isqrt();
        let mean = |first: usize| Texel::mean([0, 1, side, side + 1].map(|it| level[first + it]));
        let rows = (0..level.len()).step_by(2 * side);
        level = rows.flat_map(|row| (row..row + side).step_by(2)).map(mean).collect();
        chain.extend(level.iter().map(Texel::pack));
    }
    chain
}

impl fmt::Debug for Sprite {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a sprite of {0}x{0} texels in {1} frames", self.side, self.frames.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WHOLE: [Vec2; 3] = [Vec2::ZERO, Vec2::Y, Vec2::X];

    /// Red on the left, and black holes on the right.
    fn half_red() -> Sprite {
        let row = [Texel::flat(Vec3::X, 1.0), Texel::flat(Vec3::ZERO, 0.0)];
        Sprite::new(2, [[row, row].concat()])
    }

    #[test]
    fn holes_darken_neither_coarser_levels_nor_means() {
        let sprite = half_red();
        let coarsest = Texel::unpack(sprite.frames[0][4]);
        assert!(coarsest.colour.abs_diff_eq(Vec3::X, 0.01) && (coarsest.alpha - 0.5).abs() < 0.01);
        let whole = sprite.survey(WHOLE);
        assert_eq!((whole.cover, whole.colour, whole.tint), (0.5, Vec3::X, Vec3::ONE));
        assert_eq!(sprite.survey([0.5 * Vec2::X, Vec2::Y, 0.5 * Vec2::X]).cover, 0.0);
    }

    #[test]
    fn an_overlay_takes_its_own_tint_and_shows_the_base_through_its_holes() {
        let white = Sprite::new(1, [vec![Texel::flat(Vec3::ONE, 1.0)]]);
        let both = white.under(Vec3::Z, &half_red(), Vec3::ONE);
        assert_eq!([0.25, 0.75].map(|x| both.at(Vec2::splat(x)).colour), [Vec3::X, Vec3::Z]);
    }

    #[test]
    fn a_flat_texel_stays_exactly_flat() {
        let flat = Texel { metal: 1.0, glow: 1.0, ..Texel::flat(Vec3::ONE, 1.0) };
        assert_eq!(Texel::unpack(flat.pack()), flat);
    }
}
