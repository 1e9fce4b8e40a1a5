//! Reads MagicaVoxel files.
//!
//! `document` scans the file without reading its voxels, and `graph` flattens the scene into
//! instances. Every limit is checked by then, so a refusal costs little however large the scene
//! claims to be. Only then are voxels read and placed.

mod content;
mod document;
mod graph;
mod material;
#[cfg(test)]
mod tests;

use std::{
    collections::BTreeSet,
    fs::{self, File},
    io::{self, BufReader, Read, Seek},
    path::Path,
};

use glam::IVec3;

use self::document::Document;
use super::Import;
use crate::{
    Error, ErrorKind, Result,
    world::cells::{AIR, Model},
};

/// The limits that `docs/vox.md` states.
pub mod limits {
    pub const FILE_BYTES: u64 = 1 << 30;
    pub const CHUNKS: usize = 400_000;
    /// Of one chunk that describes nodes, layers or materials, and of all of them.
    pub const DESCRIPTION_BYTES: u64 = 4 << 20;
    pub const ALL_DESCRIPTION_BYTES: u64 = 64 << 20;
    /// Nodes from the root to a model.
    pub const NESTING: usize = 256;
    pub const INSTANCES: usize = 200_000;
    /// Nodes, counted once for each way to reach them.
    pub const PLACED_NODES: usize = 1_000_000;
    /// Counted once for each instance.
    pub const VOXELS: u64 = 250_000_000;
    /// The bricks that instances may touch, which bounds the cost of thinly scattered voxels.
    pub const BRICKS: u64 = 4_000_000;
    pub const TRANSLATION: i32 = 1_000_000;
}

/// Why a file cannot be read, before the file's name is added.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("cannot read it: {0}")]
    Io(#[from] io::Error),
    #[error("{0}")]
    Unsuitable(String),
    #[error("{0}: {1}; the file is damaged, so save or fetch it again")]
    Damaged(Place, String),
    #[error("{0}: {1}; split the scene or simplify it")]
    TooLarge(Place, String),
}

/// A chunk of the file.
#[derive(Clone, Copy, Debug)]
struct Place {
    id: [u8; 4],
    offset: u32,
}

impl Place {
    fn damaged(self, cause: impl Into<String>) -> Fault {
        Fault::Damaged(self, cause.into())
    }

    fn past_limit(self, limit: impl std::fmt::Display, what: &str) -> Fault {
        Fault::TooLarge(self, format!("past the limit of {limit} {what}"))
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} chunk at byte {}", self.id.escape_ascii(), self.offset)
    }
}

pub fn open(path: &Path) -> Result<Import> {
    let import = || {
        // Asked first, because opening a pipe would wait for a writer.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(Fault::Unsuitable("this is not a file; name a .vox file".into()));
        }
        read(BufReader::new(File::open(path)?), metadata.len())
    };
    import().map_err(|fault| {
        let kind = if matches!(fault, Fault::Io(_)) { ErrorKind::Io } else { ErrorKind::Input };
        Error::new(kind, format!("{}: {fault}", path.display()))
    })
}

fn read(mut file: impl Read + Seek, length: u64) -> Result<Import, Fault> {
    let document = Document::scan(&mut file, length)?;
    let instances = graph::instances(&document)?;

    let mut voxels = vec![None; document.models.len()];
    let mut corner = IVec3::MAX;
    for instance in &instances {
        let voxels = match &mut voxels[instance.model] {
            Some(voxels) => voxels,
            unread => unread.insert(document.models[instance.model].read(&mut file)?),
        };
        for end in voxels.bounds.into_iter().flatten() {
            corner = corner.min(instance.cell(end));
        }
    }

    let mut model = Model::new();
    let mut blocks = [AIR; 256];
    let mut materials = BTreeSet::new();
    for instance in &instances {
        for &[x, y, z, colour] in voxels[instance.model].iter().flat_map(|voxels| &voxels.list) {
            let block = &mut blocks[usize::from(colour)];
            if *block == AIR {
                let material = &document.materials[usize::from(colour)];
                materials.insert(material.kind.name());
                *block = model.add_block(material.block(colour, document.colour(colour)));
            }
            model.set(instance.cell([x, y, z]) - corner, *block);
        }
    }
    let materials = materials.into_iter().collect();
    Ok(Import { model, instances: instances.len(), models: document.models.len(), materials })
}
