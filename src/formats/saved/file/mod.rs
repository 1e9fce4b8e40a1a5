//! The right to write a saved world.
//!
//! A save replaces the whole file at once, so readers need no lock, and the lock for writers has
//! to be on a file of its own.

#[cfg(test)]
mod tests;

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::files::write_through_draft;
use crate::files::{check_writable, io_error, write_atomically};
use crate::formats::saved::SavedWorld;
use crate::{Error, ErrorKind, Result};

/// A saved world that no other process may write while this exists.
pub struct WorldFile {
    /// With links followed, so that all names of a world share one lock.
    path: PathBuf,
    lock: File,
}

impl WorldFile {
    /// The world itself need not exist yet, and is not touched.
    pub fn claim(named: &Path) -> Result<Self> {
        check_writable(named)?;
        let failed = |cause: io::Error| io_error("lock", named, &cause);
        let path = fs::canonicalize(named).or_else(|_| std::path::absolute(named));
        let path = path.map_err(failed)?;
        let lock_path = path.with_file_name(hidden_name(&path, "lock"));
        let mut options = File::options();
        options.write(true).create(true).truncate(false);
        for _ in 0..3 {
            let lock = options.open(&lock_path).map_err(failed)?;
            match lock.try_lock() {
                Ok(()) if lock.metadata().map_err(failed)?.len() == 0 => {
                    return Ok(Self { path, lock });
                }
                // Its owner removed this file after we had opened it.
                Ok(()) => {}
                Err(TryLockError::Error(cause)) => return Err(failed(cause)),
                Err(TryLockError::WouldBlock) => {
                    let why =
                        "is already open in a voxray window; close that first, or open a copy";
                    return Err(Error::new(ErrorKind::Io, format!("{} {why}", named.display())));
                }
            }
        }
        let why = format!("{} is in the way; remove it", lock_path.display());
        Err(failed(io::Error::other(why)))
    }

    /// Whether the world has been saved yet.
    pub fn exists(&self) -> bool {
        self.path.symlink_metadata().is_ok()
    }

    /// Returns once the world is on the disk. After a failure the last save is still there.
    pub fn save(&self, world: &SavedWorld) -> Result<()> {
        let bytes = world.to_bytes().map_err(|cause| io_error("write", &self.path, &cause))?;
        // Without the note the edits are still safe, and opening them says what to do.
        if let Some((note, text)) = world.note_for(&self.path).filter(|note| !note.0.exists()) {
            let _ = note.parent().map(fs::create_dir_all);
            let _ = write_atomically(&note, |file| file.write_all(text.as_bytes()));
        }
        let draft = hidden_name(&self.path, "draft");
        write_through_draft(&self.path, Some(&draft), |file| file.write_all(&bytes))?;
        // The renaming must outlast a power cut too. Not every system can flush a folder.
        let _ = self.path.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }
}

impl Drop for WorldFile {
    fn drop(&mut self) {
        // A lock file that stays behind, as after a kill, does no harm.
        if fs::remove_file(self.path.with_file_name(hidden_name(&self.path, "lock"))).is_ok() {
            let _ = self.lock.set_len(1);
        }
    }
}

fn hidden_name(path: &Path, ending: &str) -> OsString {
    let name = path.file_name().unwrap_or_default();
    [".".as_ref(), name, ".".as_ref(), ending.as_ref()].into_iter().collect()
}
