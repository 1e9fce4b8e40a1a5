//! The files that a command reads, and so must never write.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// What messages call each, by its path without links.
#[derive(Default)]
pub struct Inputs(HashMap<PathBuf, &'static str>);

impl Inputs {
    pub fn add(&mut self, role: &'static str, paths: impl IntoIterator<Item: AsRef<Path>>) {
        let existing = paths.into_iter().flat_map(|path| path.as_ref().canonicalize());
        existing.for_each(|path| _ = self.0.entry(path).or_insert(role));
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    /// Fails if writing `output` would replace one of them.
    pub fn spare(&self, output: &Path) -> Result<()> {
        let Some(role) = output.canonicalize().ok().and_then(|path| self.0.get(&path)) else {
            return Ok(());
        };
        Err(Error::usage(format!("{} is {role}; choose another name", output.display())))
    }
}
