//! The odds by which directions are drawn from a map: a piecewise-constant 2D distribution.
//!
//! Bounces also draw by the cosine, which finds even light well. So only what rises above the mean
//! counts here (Karlík et al. 2019, "MIS Compensation").

use std::f32::consts::PI;

use glam::UVec2;

use super::texels::{Texels, luminance};

const MOST_CELLS: UVec2 = UVec2::new(1024, 512);
/// The share of a bilinear texel that lies in its own square and in those beside, along one axis.
const TENT: [(i32, f32); 3] = [(-1, 0.125), (0, 0.75), (1, 0.125)];

pub struct Distribution {
    pub cells: UVec2,
    /// Cumulative odds from 0 to 1: of the rows, and then of the cells in each row.
    pub sums: Vec<f32>,
    /// The share of bounces that should follow it.
    pub chance: f32,
}

impl Distribution {
    pub fn new(map: &Texels) -> Self {
        let (cells, power) = (map.size.min(MOST_CELLS), map.power());
        let (size, mean) = (map.size.as_ivec2(), power / (4.0 * PI));
        let [columns, rows] = [0, 1].map(|axis| {
            let cell = |texel: i32| (2 * texel + 1) as u32 * cells[axis] / (2 * map.size[axis]);
            let beside = |texel: i32| match axis {
                0 => texel.rem_euclid(size.x),
                _ => texel.clamp(0, size.y - 1),
            };
            let spread = |texel| TENT.map(|(step, share)| (cell(beside(texel + step)), share));
            (0..size[axis]).map(spread).collect::<Vec<_>>()
        });
        let mut weights = vec![0.0; cells.element_product() as usize];
        for ((texels, angle, _), rows) in map.rows().zip(&rows) {
            let excess = texels.iter().map(|&texel| (luminance(texel) - mean) * angle);
            for (excess, columns) in excess.zip(&columns).filter(|it| it.0 > 0.0) {
                for ((x, across), (y, down)) in rows.iter().flat_map(|y| columns.map(|x| (x, y))) {
                    weights[(y * cells.x + x) as usize] += f64::from(excess * across * down);
                }
            }
        }
        let rows = || weights.chunks(cells.x as usize);
        let totals: Vec<f64> = rows().map(|row| row.iter().sum()).collect();
        let share = totals.iter().sum::<f64>() as f32 / power;
        let chance = if share > 0.05 { share.min(0.5) } else { 0.0 };
        Self {
            cells,
            sums: cumulative(&totals).chain(rows().flat_map(cumulative)).collect(),
            chance,
        }
    }
}

/// One more value than `weights`, and even steps if they are all 0.
fn cumulative(weights: &[f64]) -> impl Iterator<Item = f32> {
    let (total, count) = (weights.iter().sum::<f64>(), weights.len() as f64);
    let sums = weights.iter().scan(0.0, move |sum, weight| {
        *sum += if total > 0.0 { weight / total } else { 1.0 / count };
        Some(*sum as f32)
    });
    std::iter::once(0.0).chain(sums)
}
