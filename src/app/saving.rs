//! Where screenshots, captures and recorded tours go.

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
