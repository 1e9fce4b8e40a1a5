//! From a painted tile to chains of ever coarser maps.

use glam::{Vec3, Vec4};

use super::{SIZE, TEXTURE_SPAN, Texel};
use crate::cells::colour::{to_byte, to_srgba};

type Chain = Vec<Vec<[u8; 4]>>;

/// The colour and relief chains of a tile whose height 0 lies `depth` blocks below the face.
pub fn build(tile: &[Texel], depth: f32) -> (Chain, Chain) {
    let colours: Vec<_> = tile.iter().map(|texel| texel.colour.extend(texel.cover)).collect();
    // Holes take the mean colour, so that filtering does not darken their edges.
    let total: Vec4 = colours.iter().sum();
    let backing = (total / total.w) * 1e-3;
    let encode_colour = |texel: &Vec4| {
        let backed = texel + backing;
        to_srgba(backed.truncate() / backed.w, texel.w)
    };

    let height = |x: usize, y: usize| tile[y % SIZE * SIZE + x % SIZE].height;
    let steepness = depth * SIZE as f32 / TEXTURE_SPAN as f32 / 2.0;
    let relief = tile.iter().enumerate().map(|(index, texel)| {
        let (x, y) = (index % SIZE + SIZE, index / SIZE + SIZE);
        let fall = [height(x - 1, y) - height(x + 1, y), height(x, y - 1) - height(x, y + 1)];
        let normal = Vec3::new(fall[0] * steepness, fall[1] * steepness, 1.0).normalize();
        let roughness = texel.roughness + (1.0 - texel.cover);
        Vec4::new(0.5 + 0.5 * normal.x, 0.5 + 0.5 * normal.y, texel.height, roughness)
    });
    let encode_relief = |texel: &Vec4| texel.to_array().map(to_byte);

    (chain(colours, encode_colour), chain(relief.collect(), encode_relief))
}

fn chain(mut level: Vec<Vec4>, encode: impl Fn(&Vec4) -> [u8; 4]) -> Chain {
    let mut chain = vec![level.iter().map(&encode).collect()];
    while level.len() > 1 {
        let side = level.len().isqrt();
        let mean = |first: usize| {
            (level[first] + level[first + 1] + level[first + side] + level[first + side + 1]) / 4.0
        };
        let rows = (0..level.len()).step_by(2 * side);
        level = rows.flat_map(|row| (row..row + side).step_by(2)).map(mean).collect();
        chain.push(level.iter().map(&encode).collect());
    }
    chain
}
