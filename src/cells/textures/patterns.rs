//! Tileable patterns. `assets/materials.toml` explains their parameters.

use std::f32::consts::{PI, TAU};

use glam::{FloatExt, IVec2, Vec2};
use serde::Deserialize;

use super::{SIZE, TEXTURE_SPAN};
use crate::random::{Seed, smoothstep};

const SPAN: f32 = TEXTURE_SPAN as f32;
/// The side of a texel, in blocks.
const TEXEL: f32 = SPAN / SIZE as f32;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Pattern {
    Noise { count: IVec2, octaves: u32, cover: Option<[f32; 2]> },
    Ripples { count: IVec2, warp: f32, veins: Option<f32> },
    Stones { count: IVec2, gap: f32, bevel: f32 },
    Courses { count: IVec2, gap: f32, bevel: f32, aligned: Option<bool> },
    Scatter { count: u32, size: Vec2, angle: Option<[f32; 2]> },
    Fringe { count: i32, length: [f32; 2] },
    Panes { count: Vec2, frame: f32, bars: f32, glow: Vec2 },
}

/// What a pattern leaves on one texel, each from 0 to 1.
pub struct Mark {
    pub cover: f32,
    pub shade: f32,
    pub rise: f32,
}

impl Mark {
    /// A point `inset` blocks inside the outline of a stone or a brick.
    fn slab(inset: f32, bevel: f32, shade: f32) -> Self {
        let edge = 1.0 - (inset / bevel).clamp(0.0, 1.0);
        let rise = (1.0 - edge * edge) * (0.8 + 0.2 * (shade * 7.0).fract());
        Self { cover: (inset / TEXEL + 0.5).clamp(0.0, 1.0), shade, rise }
    }
}

impl Pattern {
    /// Calls `brush` with the index of each texel that the pattern touches.
    pub fn paint(&self, seed: Seed, brush: &mut impl FnMut(usize, Mark)) {
        match *self {
            Self::Noise { count, octaves, cover } => {
                for (index, level) in fbm(seed, count, octaves).into_iter().enumerate() {
                    let level = (0.5 + level).clamp(0.0, 1.0);
                    let cover = cover.map_or(1.0, |[from, to]| smoothstep(from, to, level));
                    brush(index, Mark { cover, shade: level, rise: level });
                }
            }
            Self::Ripples { count, warp, veins } => {
                let bends = fbm(seed, IVec2::splat(3), if veins.is_some() { 5 } else { 2 });
                for (index, point) in texels() {
                    let phase = point.dot(count.as_vec2()) + warp * bends[index];
                    let level = 0.5 + 0.5 * (phase * TAU).sin();
                    let cover = veins.map_or(1.0, |width| smoothstep(1.0 - width, 1.0, level));
                    brush(index, Mark { cover, shade: level, rise: level });
                }
            }
            Self::Stones { count, gap, bevel } => stones(seed, count, gap, bevel, brush),
            Self::Courses { count, gap, bevel, aligned } => {
                let shift = if aligned == Some(true) { 0.0 } else { 0.5 };
                for (index, point) in texels() {
                    let mut place = point * count.as_vec2();
                    place.x += shift * (place.y as i32 % 2) as f32;
                    let (slab, within) = (place.as_ivec2(), place - place.as_ivec2().as_vec2());
                    let inset = within.min(1.0 - within) * SPAN / count.as_vec2();
                    let shade = seed.at(slab % count).dice().unit();
                    brush(index, Mark::slab(inset.min_element() - gap, bevel, shade));
                }
            }
            Self::Scatter { count, size, angle } => scatter(seed, count, size, angle, brush),
            Self::Panes { count, frame, bars, glow } => {
                for (index, point) in texels() {
                    let offset = (point * SPAN).fract() - 0.5;
                    let pane = ((offset + 0.5 - frame) / (1.0 - 2.0 * frame) * count).fract();
                    let from_bar = pane.min(1.0 - pane) * (1.0 - 2.0 * frame) / count;
                    let from_frame = 0.5 - frame - offset.abs();
                    let inset = (from_bar - bars / 2.0).min(from_frame).min_element();
                    let shade = smoothstep(0.0, 1.0, 1.0 - (offset / glow).length()).powi(2);
                    brush(index, Mark::slab(inset, bars, shade));
                }
            }
            Self::Fringe { count, length: [short, long] } => {
                let streaks = fbm(seed, IVec2::new(count, 8), 2);
                for (index, point) in texels() {
                    let (blade, down) = (point.x * count as f32, point.y * SPAN);
                    let mut dice = seed.at(IVec2::new(blade as i32, down as i32)).dice();
                    let taper = 0.3 * (blade.fract() - 0.5).abs();
                    let spare = dice.between(short, long) - taper - down.fract();
                    let shade = (0.5 + streaks[index]).clamp(0.0, 1.0).lerp(dice.unit(), 0.3);
                    let cover = (spare / TEXEL + 0.5).clamp(0.0, 1.0);
                    brush(index, Mark { cover, shade, rise: shade });
                }
            }
        }
    }
}

/// Each texel's index, and its centre as a share of the tile.
fn texels() -> impl Iterator<Item = (usize, Vec2)> {
    let centre = |index| Vec2::new((index % SIZE) as f32, (index / SIZE) as f32) + 0.5;
    (0..SIZE * SIZE).map(move |index| (index, centre(index) / SIZE as f32))
}

/// A tile of gradient noise, mostly from -0.5 to 0.5, on a lattice that wraps after `count` cells.
/// Filling a whole tile at once lets every texel of a cell share its gradients.
fn fbm(seed: Seed, count: IVec2, octaves: u32) -> Vec<f32> {
    let mut tile = vec![0.0; SIZE * SIZE];
    for octave in 0..octaves {
        let (seed, count) = (seed.nth(octave.into()), count << octave);
        let (mut dice, strength) = (seed.dice(), 0.75 * 0.6_f32.powi(octave as i32));
        let gradients: Vec<_> =
            (0..count.element_product()).map(|_| Vec2::from_angle(dice.unit() * TAU)).collect();
        // For each texel along an axis: the lattice lines on both sides, the offset and its easing.
        let [columns, rows] = count.to_array().map(|cells| {
            let (cells, shift) = (cells as usize, dice.unit());
            std::array::from_fn::<_, SIZE, _>(|texel| {
                let place = texel as f32 * cells as f32 / SIZE as f32 + shift;
                let (cell, offset) = (place as usize, place.fract());
                (cell % cells, (cell + 1) % cells, offset, smoothstep(0.0, 1.0, offset))
            })
        });
        for (line, (top, bottom, y, ease_y)) in tile.chunks_exact_mut(SIZE).zip(rows) {
            let [top, bottom] = [top, bottom].map(|row| &gradients[row * count.x as usize..]);
            for (level, &(left, right, x, ease_x)) in line.iter_mut().zip(&columns) {
                let across = |row: &[Vec2], y| {
                    row[left]
                        .dot(Vec2::new(x, y))
                        .lerp(row[right].dot(Vec2::new(x - 1.0, y)), ease_x)
                };
                *level += strength * across(top, y).lerp(across(bottom, y - 1.0), ease_y);
            }
        }
    }
    tile
}

fn stones(seed: Seed, count: IVec2, gap: f32, bevel: f32, brush: &mut impl FnMut(usize, Mark)) {
    // Sites and shades for the cells of the tile and a ring of their wrapped copies.
    let stride = count.x + 2;
    let sites: Vec<_> = (0..stride * (count.y + 2))
        .map(|index| {
            let cell = IVec2::new(index % stride, index / stride) - 1;
            let mut dice = seed.at(cell.rem_euclid(count)).dice();
            let jitter = Vec2::new(dice.between(0.12, 0.88), dice.between(0.12, 0.88));
            (cell.as_vec2() + jitter, dice.unit())
        })
        .collect();
    let cell_size = SPAN / count.max_element() as f32;
    for (index, point) in texels() {
        let point = point * count.as_vec2();
        let corner = point.y as i32 * stride + point.x as i32;
        let (mut nearest, mut second, mut shade) = (f32::MAX, f32::MAX, 0.0);
        for row in 0..3 {
            for site in &sites[(corner + row * stride) as usize..][..3] {
                let distance = site.0.distance_squared(point);
                second = second.min(distance.max(nearest));
                if distance < nearest {
                    (nearest, shade) = (distance, site.1);
                }
            }
        }
        let inset = (second.sqrt() - nearest.sqrt()) / 2.0 * cell_size;
        brush(index, Mark::slab(inset - gap, bevel, shade));
    }
}

fn scatter(
    seed: Seed,
    count: u32,
    size: Vec2,
    angle: Option<[f32; 2]>,
    brush: &mut impl FnMut(usize, Mark),
) {
    let (mut dice, [from, to]) = (seed.dice(), angle.unwrap_or([0.0, PI]));
    for _ in 0..count {
        let centre = Vec2::new(dice.unit(), dice.unit()) * SIZE as f32;
        let radii = size / TEXEL * dice.between(0.7, 1.15);
        let (along, shade) = (Vec2::from_angle(dice.between(from, to)), dice.unit());
        let reach = along.abs() * radii.x + radii.y + 1.0;
        let (low, high) = ((centre - reach).as_ivec2(), (centre + reach).as_ivec2());
        for y in low.y..=high.y {
            for x in low.x..=high.x {
                let offset = IVec2::new(x, y).as_vec2() - centre;
                let radius =
                    (Vec2::new(offset.dot(along), offset.perp_dot(along)) / radii).length();
                let cover = ((1.0 - radius) * radii.y + 0.5).min(1.0);
                if cover > 0.0 {
                    let wrapped = IVec2::new(x, y) & (SIZE as i32 - 1);
                    let rise = 0.5 * shade + 0.5 * (1.0 - radius * radius).max(0.0);
                    brush(
                        wrapped.y as usize * SIZE + wrapped.x as usize,
                        Mark { cover, shade, rise },
                    );
                }
            }
        }
    }
}
