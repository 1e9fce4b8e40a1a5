//! From a scene to a saved world, and back.

#[cfg(all(test, feature = "bench"))]
mod tests;

use std::sync::Arc;

use glam::IVec3;

use super::edit::Edits;
use super::edit::layer::UNTOUCHED;
use super::{Scene, State};
use crate::Result;
use crate::cells::marker::Marker;
use crate::cells::{Block, BlockId, Region, blocks};
use crate::formats::saved::{Ground, Player, SavedWorld};

impl Scene {
    /// The world as it is now, if it has its cells from a file or from a pinned terrain.
    pub(crate) fn to_saved(&self, player: Player) -> Option<SavedWorld> {
        let State { edits, pinned, .. } = &*self.state();
        let of_file = || Some(Ground::Open(self.provenance.source.clone()?, self.file_origin()));
        let ground = pinned.clone().map(Ground::Terrain).or_else(of_file)?;
        let (blocks, edits) = (self.blocks(), Arc::clone(edits));
        Some(SavedWorld { ground, blocks, edits, player, stored: None })
    }

    /// Lays `world` over this scene, which is its ground and has just been made.
    pub(super) fn with_saved(mut self, world: &SavedWorld) -> Result<Self> {
        let (mut edits, mut pinned) = (self.adopt(world)?, None);
        match &world.ground {
            Ground::Terrain(parameters) => pinned = Some(parameters.clone()),
            Ground::Named(link) => {
                edits = moved(edits, self.file_origin() - link.origin)?;
                let source = self.provenance.source.as_ref().map(|source| source.fingerprint());
                if source != Some(link.fingerprint) {
                    self.add_warning(format!(
                        "{} has changed since the edits were saved; they keep their places on it, \
                         so look whether they still fit",
                        link.name
                    ));
                }
            }
            Ground::Open(..) => {}
        }
        self.publish(edits, pinned);
        self.provenance.saved = world.stored.map(|stored| stored.fingerprint);
        self.provenance.player = Some(world.player);
        Ok(self)
    }

    /// The edits of `world` with the ids of this scene, which gains the blocks that it lacks.
    fn adopt(&self, world: &SavedWorld) -> Result<Edits> {
        let (own, standard) = (self.blocks(), blocks::standard().len());
        let mut ids = Vec::from_iter(0..standard as BlockId);
        for block in &world.blocks[standard..] {
            let known = (standard..own.len()).find(|&id| is_alike(&own[id], block));
            ids.push(known.map_or_else(|| self.add_block(block.clone()), |id| Ok(id as BlockId))?);
        }
        let new_id = |id| if id == UNTOUCHED { id } else { ids[usize::from(id)] };
        let mut edits = Edits::clone(&world.edits);
        if ids.iter().zip(0..).any(|(&new, old)| new != old) {
            let bricks = world.edits.bricks();
            edits.swap(bricks.map(|(at, brick)| (at, Some(Arc::new(brick.map(new_id))))).collect());
        }
        let runs = edits.bricks().flat_map(|(_, brick)| brick.chunk_by(|one, next| one == next));
        self.source.blocks.mark_in_use(runs.map(|run| run[0]).filter(|&id| id != UNTOUCHED))?;
        Ok(edits)
    }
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
