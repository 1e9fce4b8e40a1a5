//! The kinds of file that pictures and films are written as.

use std::path::Path;

use glam::UVec2;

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
    /// The picture as it is shown, small and without alpha.
    Jpeg,
    /// The picture as it is shown, as lossless WebP.
    WebP,
    /// A film without loss and with soft alpha, as an animated PNG.
    Apng,
}

impl Format {
    /// The one that the ending of `path` asks for.
    pub fn of(path: &Path) -> Result<Self> {
        let all = [
            (".png", Self::Png),
            (".jpg", Self::Jpeg),
            (".jpeg", Self::Jpeg),
            (".webp", Self::WebP),
            (".exr", Self::Exr),
            (".gif", Self::Gif),
            (".apng", Self::Apng),
            (".mp4", Self::Mp4),
        ];
        let found = all.into_iter().find(|(ending, _)| ends_with(path, ending));
        found.map(|(_, format)| format).ok_or_else(|| {
            let why = "a picture's name must end in .png, .jpg, .webp or .exr, a film's in .gif, .apng or .mp4";
            Error::usage(format!("{}: {why}", path.display()))
        })
    }

    /// Whether one file holds many frames.
    pub fn is_film(self) -> bool {
        matches!(self, Self::Gif | Self::Apng | Self::Mp4)
    }

    /// Refuses a size or a transparency that the format cannot hold.
    pub fn check(self, size: Option<UVec2>, is_transparent: bool) -> Result<()> {
        let (name, longest) = match self {
            Self::Gif => ("a GIF", 65_535),
            Self::Jpeg => ("a JPEG", 65_500),
            Self::WebP => ("a WebP", 16_383),
            _ => ("a picture", u32::MAX),
        };
        let why = match self {
            _ if size.is_some_and(|size| size.max_element() > longest) => {
                &format!("{name} has at most {longest} pixels a side; lower --size")
            }
            Self::Jpeg if is_transparent => {
                "a JPEG cannot be transparent; use --background, a .png or a .webp"
            }
            Self::Mp4 if is_transparent => {
                "an MP4 cannot be transparent; use --background, an .apng, or numbered .png files"
            }
            _ => return Ok(()),
        };
        Err(Error::usage(why))
    }
}
