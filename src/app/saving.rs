//! Where screenshots, captures, recorded tours and other new files go.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::files::check_writable;

/// An unused name such as `voxray-screenshot-001.png` in the working folder. A window started
/// from a desktop may not be able to write there, and uses the home folder.
pub fn fresh_path(kind: &str, ending: &str) -> Result<PathBuf> {
    let in_folder = |folder: &Path| {
        let mut paths =
            (1..).map(|number| folder.join(format!("voxray-{kind}-{number:03}{ending}")));
        let path = paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
        check_writable(&path).map(|()| path)
    };
    in_folder(&std::env::current_dir().unwrap_or_default())
        .or_else(|error| dirs::home_dir().and_then(|home| in_folder(&home).ok()).ok_or(error))
}

/// A path as people type or paste it: perhaps in quotes, or starting at `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    let in_home = path.strip_prefix("~").ok().zip(dirs::home_dir());
    in_home.map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}
