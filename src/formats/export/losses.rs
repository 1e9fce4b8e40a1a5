//! What a scene has that a `.vox` file cannot hold.

use crate::cells::{AIR, Block, Region};
use crate::scene::Scene;

/// The format has only whole cubes, which would make a hedge of grass.
pub fn is_voxel(block: &Block) -> bool {
    let has_bulk = block.form.as_ref().is_none_or(|form| !form.boxes.is_empty());
    has_bulk || block.water > 0 || block.emission != glam::Vec3::ZERO
}

/// A sentence for each kind of loss. `counts` has the cells of each block within `region`.
pub fn describe(scene: &Scene, region: Region, counts: &[u64], has_sea: bool) -> Vec<String> {
    let (blocks, edits) = (scene.blocks(), scene.edits());
    let cells = |has: fn(&Block) -> bool| {
        let all = blocks.iter().zip(counts).skip(usize::from(AIR) + 1);
        all.filter(|(block, _)| has(block)).map(|(_, count)| count).sum()
    };
    let markers = edits.markers.placed().filter(|marker| region.contains(marker.cell)).count();
    let counted: [(u64, _); _] = [
        (cells(|it| !is_voxel(it)), "plants and other blocks without bulk are left out"),
        (
            cells(|it| is_voxel(it) && !it.is_cube() && !it.is_water()),
            "stairs, slabs and other shapes become cubes",
        ),
        (
            cells(|it| {
                is_voxel(it) && !it.is_water() && (it.textures.is_some() || it.form.is_some())
            }),
            "textured blocks become flat colours",
        ),
        (cells(Block::is_water), "cells of water become glass"),
        (markers as u64, "markers are left out"),
    ];
    let counted = counted.into_iter().filter(|(count, _)| *count > 0);

    let sea = has_sea.then(|| "the sea is a plane, and is left out".to_owned());
    sea.into_iter().chain(counted.map(|(count, what)| format!("{what} ({count})"))).collect()
}
