//! Reads other programs' files. Each format has a folder here, and [`open`] chooses among them.

pub mod vox;

use std::path::Path;

use super::cells::Model;
use crate::Result;

/// The visible voxels of a file, and what they came from.
pub struct Import {
    pub model: Model,
    pub instances: usize,
    pub models: usize,
    pub materials: Vec<&'static str>,
}

/// Reads a model in any of the formats.
pub fn open(path: &Path) -> Result<Import> {
    vox::open(path)
}
