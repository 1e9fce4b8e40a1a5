//! Reading and writing files. Scenes are decoded in `world`.

mod atomic;
mod attributes;
mod command;
mod finished;
mod part;
mod picture;
mod remembered;
mod settings;
mod text;
mod timings;
mod toml_file;

use std::io;
use std::path::Path;

pub(crate) use atomic::{
    check_writable, exit_between_writes, write_atomically, write_through_draft,
};
pub(crate) use command::{PROJECTIONS, RenderCommand, own_name};
pub(crate) use finished::{ends_in_fingerprint, is_finished_exr};
pub(crate) use part::{Part, PartLabel};
pub(crate) use picture::{PNG_END, Rgba, write_exr, write_layered_exr, write_png};
pub(crate) use remembered::Remembered;
pub(crate) use settings::{changes_in, read_settings, settings_toml};
pub(crate) use timings::{Capture, Device, capture_format, pass_totals};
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
