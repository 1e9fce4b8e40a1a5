//! The plumbing that all readers and writers of files share.

mod atomic;
pub mod fingerprint;
pub mod foreign;
mod remembered;
mod settings;
mod text;
mod toml_file;

use std::io;
use std::path::Path;

#[cfg(feature = "cli")]
pub(crate) use atomic::exit_between_writes;
pub(crate) use atomic::{check_writable, write_atomically, write_through_draft};
pub use remembered::Remembered;
pub(crate) use settings::changes_in;
pub(crate) use toml_file::TomlFile;

use crate::{Error, ErrorKind};

/// "cannot `verb` `path`: `cause`".
pub(crate) fn io_error(verb: &str, path: &Path, cause: &io::Error) -> Error {
    let cause = cause.to_string();
    let plain = cause.split(" (os error").next().unwrap_or(&cause);
    Error::new(ErrorKind::Io, format!("cannot {verb} {}: {plain}", path.display()))
}

/// Whether the file's name ends in `ending`, in any case.
pub(crate) fn ends_with(path: &Path, ending: &str) -> bool {
    path.to_string_lossy().to_lowercase().ends_with(ending)
}
