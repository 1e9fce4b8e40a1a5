//! Reads other programs' files. Each format has a folder here, and [`open`] chooses among them.

mod fault;
pub mod limits;
pub mod minecraft;
mod qb;
mod slab6;
#[cfg(test)]
mod tests;
mod vox;

use std::{
    fs::{self, File},
    io::{BufReader, Read, Seek},
    path::Path,
};

use glam::IVec3;

use self::{
    fault::Fault,
    minecraft::{Looks, schematic},
};
use super::{
    animation::Animation,
    cells::{Model, blocks},
};
use crate::{
    Error, ErrorKind, Result,
    error::{LFS_ADVICE, LFS_START},
    settings::Change,
};

/// The visible voxels of a file, and what they came from.
pub struct Import {
    /// The first pose, if it has several.
    pub model: Model,
    pub instances: usize,
    pub models: usize,
    pub materials: Vec<&'static str>,
    pub extras: Extras,
    pub animation: Option<Animation>,
}

/// What a file gives beside its voxels.
#[derive(Default)]
pub struct Extras {
    /// What was assumed, and why nothing is visible.
    pub warnings: Vec<String>,
    /// The settings for the light, ground and background that it was saved with.
    pub look: Vec<Change>,
    /// Where the file's own origin has come to lie.
    pub origin: IVec3,
    /// Of a Minecraft build: the blocks whose looks were guessed from their names.
    pub unknown_blocks: Option<Vec<String>>,
}

impl Import {
    /// One model that stands still.
    pub fn new(model: Model) -> Self {
        let (materials, extras) = (Vec::new(), Extras::default());
        Self { model, instances: 1, models: 1, materials, extras, animation: None }
    }
}

/// Reads a model in any of the formats. `looks` are for the blocks of Minecraft.
pub fn open(path: &Path, looks: &Looks) -> Result<Import> {
    if schematic::is_schematic(path) {
        let schematic::Schematic { model, boxes, guessed } = schematic::open(path, looks)?;
        let mut import = Import { instances: boxes, models: boxes, ..Import::new(model) };
        import.extras.warnings.extend(
            (import.model.blocks().len() == blocks::standard().len())
                .then(|| "it holds nothing but air".to_owned()),
        );
        import.extras.unknown_blocks = Some(guessed);
        return Ok(import);
    }
    let import = || {
        // Asked first, because opening a pipe would wait for a writer.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(Fault::Unsuitable("this is not a file; name a model".into()));
        }
        let is_named_qb = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("qb"));
        read(BufReader::new(File::open(path)?), metadata.len(), is_named_qb)
    };
    import().map_err(|fault| {
        let kind = if matches!(fault, Fault::Io(_)) { ErrorKind::Io } else { ErrorKind::Input };
        Error::new(kind, format!("{}: {fault}", path.display()))
    })
}

/// Chooses by the first bytes. Two formats are called `.vox`, and Qubicle's has no signature.
fn read(mut file: impl Read + Seek, length: u64, is_named_qb: bool) -> Result<Import, Fault> {
    let mut start = Vec::new();
    file.by_ref().take(LFS_START.len() as u64).read_to_end(&mut start)?;
    file.rewind()?;
    let refuse = |cause: &str| Err(Fault::Unsuitable(cause.into()));
    if length == 0 {
        refuse("the file is empty; save or fetch it again")
    } else if start == LFS_START {
        refuse(LFS_ADVICE)
    } else if length > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES;
        refuse(&format!("{length} bytes are past the limit of {limit}; split the scene"))
    } else if start.starts_with(b"VOX ") {
        vox::read(file, length)
    } else if is_named_qb {
        qb::read(file, length)
    } else if let Some(size) = slab6::size_in(&start) {
        slab6::read(file, length, size)
    } else {
        refuse(
            "not a MagicaVoxel file, as it does not begin with \"VOX \" at byte 0, nor any other \
             format that voxray reads",
        )
    }
}
