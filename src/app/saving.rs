//! Where screenshots, captures, recorded tours and other new files go.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::files::check_writable;

/// A file that is yet to be written, with a name such as `voxray-screenshot-001.png`.
pub struct NewFile {
    folder: PathBuf,
    kind: &'static str,
    ending: String,
}

impl NewFile {
    /// In the working folder. A window started from a desktop may not be able to write there, and
    /// uses the home folder.
    pub fn new(kind: &'static str, ending: &str) -> Result<Self> {
        let inside = |folder| Self::inside(folder, kind, ending);
        inside(std::env::current_dir().unwrap_or_default())
            .or_else(|error| dirs::home_dir().and_then(|home| inside(home).ok()).ok_or(error))
    }

    fn inside(folder: PathBuf, kind: &'static str, ending: &str) -> Result<Self> {
        let file = Self { folder, kind, ending: ending.to_owned() };
        check_writable(&file.unused_path()).map(|()| file)
    }

    /// Ask just before writing: during long work, another window may take a name.
    pub fn unused_path(&self) -> PathBuf {
        let Self { folder, kind, ending } = self;
        let mut paths =
            (1..).map(|number| folder.join(format!("voxray-{kind}-{number:03}{ending}")));
        paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
    }
}

/// An unused name for a file that is written at once.
pub fn fresh_path(kind: &'static str, ending: &str) -> Result<PathBuf> {
    NewFile::new(kind, ending).map(|file| file.unused_path())
}

/// A path as people type or paste it: perhaps in quotes, or starting at `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    let in_home = path.strip_prefix("~").ok().zip(dirs::home_dir());
    in_home.map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_is_taken_during_the_work_is_passed_over() {
        let folder = tempfile::tempdir().unwrap();
        let file = NewFile::inside(folder.path().to_owned(), "photo", ".png").unwrap();
        std::fs::write(folder.path().join("voxray-photo-001.png"), "another window's").unwrap();
        assert_eq!(file.unused_path(), folder.path().join("voxray-photo-002.png"));
    }
}
