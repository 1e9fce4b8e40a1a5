//! Laying the edits of a saved world over its ground.

#[cfg(all(test, feature = "bench"))]
mod tests;

use std::sync::Arc;

use glam::IVec3;

use super::document::Document;
use super::saved::{Ground, SavedWorld};
use crate::cells::marker::Marker;
use crate::cells::{Block, BlockId, Region, blocks};
use crate::scene::edit::Edits;
use crate::scene::edit::layer::UNTOUCHED;
use crate::{Result, Scene};

/// `ground` is what the edits of `world` lie on, and has just been read.
pub fn restore(world: SavedWorld, mut ground: Document) -> Result<Document> {
    let mut edits = adopt(&ground.scene, &world)?;
    match &world.ground {
        Ground::Terrain(recipe) => ground.scene.ground.pin(Some(recipe.clone())),
        Ground::Named(link) => {
            edits = moved(edits, ground.origin() - link.origin)?;
            if ground.source.as_ref().map(|source| source.fingerprint()) != Some(link.fingerprint) {
                ground.scene.warnings.push(format!(
                    "{} has changed since the edits were saved; they keep their places on it, \
                     so look whether they still fit",
                    link.name
                ));
            }
        }
        Ground::Open(..) => {}
    }
    ground.scene.publish(edits);
    // A model starts framed instead.
    ground.scene.first_view = (!ground.scene.offer().whole).then(|| world.player.camera());
    ground.saved = Some(world);
    Ok(ground)
}

/// The edits of `world` with the ids of `scene`, which gains the blocks that it lacks.
fn adopt(scene: &Scene, world: &SavedWorld) -> Result<Edits> {
    let (own, standard) = (scene.blocks(), blocks::standard().len());
    let mut ids = Vec::from_iter(0..standard as BlockId);
    for block in &world.blocks[standard..] {
        let known = (standard..own.len()).find(|&id| is_alike(&own[id], block));
        ids.push(known.map_or_else(|| scene.add_block(block.clone()), |id| Ok(id as BlockId))?);
    }
    let new_id = |id| if id == UNTOUCHED { id } else { ids[usize::from(id)] };
    let mut edits = Edits::clone(&world.edits);
    if ids.iter().zip(0..).any(|(&new, old)| new != old) {
        let bricks = world.edits.bricks();
        edits.swap(bricks.map(|(at, brick)| (at, Some(Arc::new(brick.map(new_id))))).collect());
    }
    let runs = edits.bricks().flat_map(|(_, brick)| brick.chunk_by(|one, next| one == next));
    scene.ground.blocks().mark_in_use(runs.map(|run| run[0]).filter(|&id| id != UNTOUCHED))?;
    Ok(edits)
}

/// Whether a saved world would give both the same entry.
fn is_alike(one: &Block, other: &Block) -> bool {
    let flat = |it: &Block| (it.colour, it.emission, it.surface, it.roughness, it.ior);
    match (&one.form, &other.form) {
        (None, None) => flat(one) == flat(other),
        (Some(_), Some(_)) => {
            one.name == other.name && (one.tint, one.water_tint) == (other.tint, other.water_tint)
        }
        _ => false,
    }
}

fn moved(edits: Edits, shift: IVec3) -> Result<Edits> {
    if shift == IVec3::ZERO {
        return Ok(edits);
    }
    let Region { min, max } = Region::EVERYWHERE;
    let (mut moved, place) =
        (Edits::default(), |cell: IVec3| cell.saturating_add(shift).clamp(min, max));
    for (cell, block) in edits.cells() {
        moved.fill(Region::between(place(cell), place(cell)), block)?;
    }
    for marker in edits.markers.placed() {
        moved.markers.set(Marker { cell: place(marker.cell), ..marker })?;
    }
    Ok(moved)
}
