//! Frames as one film. It is made among temporary files, and appears whole or not at all.

mod apng;
mod gif;
mod mp4;
mod palette;
mod spool;

use std::io;
use std::path::Path;

use glam::UVec2;

use self::apng::Apng;
pub(super) use self::gif::GIF_END;
use self::gif::Gif;
use self::mp4::Mp4;
use super::{Format, Rgba};
use crate::files::fingerprint::Fingerprint;
use crate::files::io_error;
use crate::{Error, Result};

/// A GIF, an APNG or an MP4 that is being made.
pub struct Film {
    encoder: Encoder,
    size: UVec2,
    is_empty: bool,
}

enum Encoder {
    Gif(Gif),
    Apng(Apng),
    Mp4(Mp4),
}

impl Film {
    /// Fails now if a film could not be made after the rendering.
    pub fn check(
        format: Format,
        fps: f64,
        size: Option<UVec2>,
        is_transparent: bool,
    ) -> Result<()> {
        format.check(size, is_transparent)?;
        match format {
            Format::Gif => gif::check(fps),
            Format::Mp4 => mp4::encoder().map(drop),
            _ => Ok(()),
        }
    }

    /// Of frames of `size`, in a `format` that [is a film's](Format::is_film).
    pub fn start(format: Format, size: UVec2, fps: f64) -> Result<Self> {
        if size.min_element() == 0 || !(fps.is_finite() && fps > 0.0) {
            return Err(Error::usage("a film needs a size and a frame rate above 0"));
        }
        format.check(Some(size), false)?;
        let encoder = match format {
            Format::Mp4 => Encoder::Mp4(Mp4::start(size, fps)?),
            Format::Apng => Encoder::Apng(Apng::start(size, fps).map_err(spooling)?),
            Format::Gif => {
                gif::check(fps)?;
                Encoder::Gif(Gif::start(size, fps).map_err(spooling)?)
            }
            _ => return Err(Error::usage("a film is a GIF, an APNG or an MP4")),
        };
        Ok(Self { encoder, size, is_empty: true })
    }

    /// Takes the next frame.
    pub fn add(&mut self, picture: &Rgba) -> Result<()> {
        picture.check_size(self.size)?;
        self.is_empty = false;
        match &mut self.encoder {
            Encoder::Gif(gif) => gif.add(picture).map_err(spooling),
            Encoder::Apng(apng) => apng.add(picture).map_err(spooling),
            Encoder::Mp4(mp4) => mp4.add(picture),
        }
    }

    /// Ends it, with a `fingerprint` for [`is_finished`](super::is_finished) to find.
    pub fn write(self, path: &Path, fingerprint: Fingerprint) -> Result<()> {
        match self.encoder {
            _ if self.is_empty => Err(Error::usage("the film has no frames")),
            Encoder::Gif(gif) => gif.write(path, fingerprint),
            Encoder::Apng(apng) => apng.write(path, fingerprint),
            Encoder::Mp4(mp4) => mp4.write(path, fingerprint),
        }
    }
}

fn spooling(cause: io::Error) -> Error {
    io_error("keep the film's frames in", &std::env::temp_dir(), &cause)
}
