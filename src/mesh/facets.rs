//! The visible facets of blocks that are no cubes, joined into runs.
//!
//! A rail, a post or a pane spans its cell. Where the next cell shows the same facet of the same
//! block, one quad serves both, and shaders repeat its sprite.

use std::collections::HashMap;

use glam::{IVec3, Vec3};

use super::Quad;
use crate::cells::{Block, Neighbourhood, Volume};

/// `cells` are relative to the volume's origin, and ascend along each axis.
pub fn find(volume: &Volume, cells: &[IVec3], blocks: &[Block], merge: bool) -> Vec<Quad> {
    let mut around = Neighbourhood { blocks, id_at: |cell| volume.get(cell) };
    let mut quads: Vec<Quad> = Vec::new();
    // The quads that may go on, by the cell, the block and the facet that would continue them.
    let mut open = HashMap::<_, (usize, IVec3)>::new();
    for &local in cells {
        let cell = volume.origin().wrapping_add(local);
        let block = volume.get(cell);
        for (number, facet) in around.facets(cell) {
            if around.hides(cell, facet) {
                continue;
            }
            // Each lamp is one facet in one cell.
            let may_run = merge && facet.mean.radiance == Vec3::ZERO;
            let is_continued =
                |&axis: &usize| volume.get(cell.wrapping_add(IVec3::AXES[axis])) == block;
            let axes = facet.spanned_axes().filter(|_| may_run);
            let continued = axes.clone().next().and_then(|_| open.remove(&(local, block, number)));
            let (index, first) = continued.unwrap_or((quads.len(), local));
            let (so_far, step) = ((local - first).max_element() + 1, (local - first).signum());
            let along = if so_far > 1 {
                Some(step.max_position())
            } else {
                axes.into_iter().find(is_continued)
            };
            let quad = Quad::of_facet(first, block, (number, facet), along.unwrap_or(0), so_far);
            match continued {
                Some(_) => quads[index] = quad,
                None => quads.push(quad),
            }
            if let Some(along) = along.filter(|_| so_far < Quad::LONGEST_RUN) {
                open.entry((local + IVec3::AXES[along], block, number)).or_insert((index, first));
            }
        }
    }
    quads
}
