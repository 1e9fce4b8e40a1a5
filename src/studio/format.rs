//! The kinds of file that pictures and films are written as.

use std::path::Path;

use crate::files::ends_with;
use crate::{Error, Result};

/// A kind of file that holds a picture or a film.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The picture as it is shown.
    Png,
    /// Radiance and layers, as OpenEXR.
    Exr,
    /// A film of 255 colours.
    Gif,
    /// A film, which `ffmpeg` encodes.
    Mp4,
}

impl Format {
    /// The one that the ending of `path` asks for.
    pub fn of(path: &Path) -> Result<Self> {
        let all =
            [(".png", Self::Png), (".exr", Self::Exr), (".gif", Self::Gif), (".mp4", Self::Mp4)];
        let found = all.into_iter().find(|(ending, _)| ends_with(path, ending));
        found.map(|(_, format)| format).ok_or_else(|| {
            let why = "a picture's name must end in .png or .exr, a film's in .gif or .mp4";
            Error::usage(format!("{}: {why}", path.display()))
        })
    }

    /// Whether one file holds many frames.
    pub fn is_film(self) -> bool {
        matches!(self, Self::Gif | Self::Mp4)
    }
}
