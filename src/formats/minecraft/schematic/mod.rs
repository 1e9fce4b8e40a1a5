//! Builds that are saved by themselves, in four formats, which are told apart by their keys.

mod grid;
mod legacy;
mod litematic;
mod skim;
mod sponge;
mod structure;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};
use std::io::BufRead;

use glam::IVec3;
use serde::de::IgnoredAny;

use self::grid::Build;
use self::skim::Skimmed;
use super::entity::Tally;
use super::look::{Climate, Looks};
use super::nbt::{self, Cause};
use crate::cells::{AIR, Model};
use crate::scene::instances::Entity;

/// The cells of a schematic, whose tight box starts at the origin.
pub struct Schematic {
    pub model: Model,
    pub boxes: usize,
    /// The blocks whose looks were guessed from their names.
    pub guessed: Vec<String>,
    pub entities: Vec<Entity>,
    pub tally: Tally,
}

/// Whether a file starts as NBT does: packed, or with the empty or usual name of its root.
pub fn is_schematic(start: &[u8]) -> bool {
    nbt::is_gzip(start) || matches!(start, [10, 0, 0, 1..=12, 0, ..] | [10, 0, 9, b'S', b'c', ..])
}

pub fn dress(build: &Build, looks: &Looks) -> Schematic {
    let (mut corner, mut is_used) = (IVec3::MAX, vec![false; build.palette.len()]);
    for (cell, number) in build.voxels() {
        (corner, is_used[usize::from(number)]) = (corner.min(cell), true);
    }
    let (mut model, mut guessed, mut ids) = (Model::new(), BTreeSet::new(), Vec::new());
    let tints = looks.tints(Climate::PLAINS);
    for (state, is_used) in build.palette.iter().zip(is_used) {
        let look = is_used.then(|| looks.of(state, &tints));
        guessed.extend(look.iter().filter(|look| look.is_guess).map(|_| state.name.clone()));
        ids.push(look.map_or(AIR, |look| model.add_block(look.block)));
    }
    build.voxels().for_each(|(cell, number)| model.set(cell - corner, ids[usize::from(number)]));
    let (corner, mut tally) =
        (if corner == IVec3::MAX { IVec3::ZERO } else { corner }, Tally::default());
    let entities =
        build.crowd.entities(looks, 0).into_iter().map(|it| it.shifted(-corner)).collect();
    tally.add(&build.crowd, looks);
    Schematic {
        model,
        boxes: build.grids.len(),
        guessed: guessed.into_iter().collect(),
        entities,
        tally,
    }
}

pub fn read(file: impl BufRead) -> Result<Build, Cause> {
    let file = &Skimmed::read(nbt::unpacked(file))?;
    let keys: HashMap<String, IgnoredAny> = file.parse()?;
    let has = |key| keys.contains_key(key);
    match () {
        () if has("Regions") => litematic::read(file),
        () if has("Schematic") => sponge::read(file, true),
        () if has("Blocks") && (has("Data") || has("Materials")) => legacy::read(file),
        () if has("Blocks") || has("Palette") || has("BlockData") => sponge::read(file, false),
        () if has("blocks") => structure::read(file),
        () => {
            Err("it is NBT, but no Sponge, Litematica, structure or numeric schematic".to_owned())
        }
    }
}
