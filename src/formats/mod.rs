//! Scenes as files: other programs' formats, saved worlds and export.
//!
//! Each format has a folder. [`Opener`] tells worlds from models, and `reader` chooses among the
//! formats of models. What a format knows beyond its cells, it says through `details`.

mod details;
mod document;
mod entry;
pub mod export;
mod fault;
mod import;
pub mod limits;
pub mod minecraft;
mod opener;
mod pack_files;
mod qb;
mod reader;
mod recent;
mod restore;
pub mod saved;
mod slab6;
mod source_file;
#[cfg(test)]
mod tests;
mod vox;

pub use self::document::Document;
pub use self::opener::Opener;
