//! One square of a level of the far view, with the edits that are large enough to show in it.

use std::sync::Arc;

use glam::{IVec2, IVec3, Vec3};

use crate::Error;
use crate::cells::colour::to_srgba;
use crate::cells::{AIR, BRICK, Region, Top};
use crate::scene::edit::Edited;

/// The side of a tile, in texels, and so the step in which a level follows the eye.
pub const TILE: usize = 32;

pub struct Tile {
    pub heights: Vec<f32>,
    pub colours: Vec<[u8; 4]>,
}

/// A tile, and why the source could not give it.
pub type Outcome = (Arc<Tile>, Option<Error>);

impl Tile {
    /// Where the source fails, the tile is black and lies at the bottom of the world.
    pub fn new(cells: &Edited, place: IVec2, cell: i32) -> Outcome {
        let (source, corner) = (&cells.ground, place * TILE as i32 * cell);
        let tops = source.tops(corner, cell, TILE as i32);
        let failure = tops.as_ref().err().cloned();
        let height = (source.offer.bounds.min.y as f32).clamp(-Top::MAX_HEIGHT, Top::MAX_HEIGHT);
        let bottom = Top { height, colour: Vec3::ZERO, canopy: 0.0 };
        let mut tops = tops.unwrap_or_else(|_| vec![bottom; TILE * TILE]);
        if !cells.edits.is_empty() {
            for (index, top) in (0..).zip(&mut tops) {
                let texel = IVec2::new(index % TILE as i32, index / TILE as i32);
                apply_edits(top, corner + texel * cell + cell / 2, cells);
            }
        }
        let (heights, colours) =
            tops.iter().map(|top| (top.height, to_srgba(top.colour, top.canopy))).unzip();
        (Arc::new(Self { heights, colours }), failure)
    }
}

/// Goes down the edits of a column. A pit keeps the colour of the ground that it was dug in.
fn apply_edits(top: &mut Top, column: IVec2, cells: &Edited) {
    let (highest, at) = (Top::MAX_HEIGHT as i32, |y| IVec3::new(column.x, y, column.y));
    let bricks: Vec<_> =
        cells.edits.bricks_in(Region::between(at(-highest), at(highest))).collect();
    for y in bricks.into_iter().rev().flat_map(|(corner, _)| (corner.y..corner.y + BRICK).rev()) {
        let (Some(id), ground) = (cells.edits.get(at(y)), top.height.round() as i32 - 1) else {
            continue;
        };
        if y < ground {
            return;
        }
        let blocks = cells.ground.blocks.all();
        match &blocks[usize::from(id)] {
            block if id != AIR && block.is_cube() => {
                return *top = Top {
                    height: (y + 1) as f32,
                    colour: block.mean_top_colour(),
                    canopy: block.cutout.into(),
                };
            }
            _ if y == ground => top.height = y as f32,
            _ => {}
        }
    }
}
