//! GIF. All frames share one palette, so that nothing flickers; they wait on disk until it is known.

use std::io;
use std::path::Path;

use gif::{DisposalMethod, Encoder, Extension, Frame, Repeat};
use glam::UVec2;

use super::palette::{CLEAR, Histogram};
use super::spool::Spool;
use crate::files::fingerprint::Fingerprint;
use crate::files::write_atomically;
use crate::studio::Rgba;
use crate::{Error, Result};

/// A delay counts hundredths of a second in 16 bits, and viewers take one below 2 for 10.
const RATES: std::ops::RangeInclusive<f64> = 0.01..=50.0;
/// The bytes after the fingerprint: one ends its comment, and one the file.
pub const GIF_END: usize = 2;

pub struct Gif {
    spool: Spool,
    fps: f64,
    colours: Histogram,
}

pub fn check(fps: f64) -> Result<()> {
    if !RATES.contains(&fps) {
        let (least, most) = RATES.into_inner();
        return Err(Error::usage(format!("a GIF plays at an --fps from {least} to {most}")));
    }
    Ok(())
}

impl Gif {
    pub fn start(size: UVec2, fps: f64) -> io::Result<Self> {
        Ok(Self { spool: Spool::new(size)?, fps, colours: Histogram::default() })
    }

    pub fn add(&mut self, picture: &Rgba) -> io::Result<()> {
        self.colours.add(&picture.pixels);
        self.spool.add(picture)
    }

    pub fn write(mut self, path: &Path, fingerprint: Fingerprint) -> Result<()> {
        let mut palette = self.colours.palette();
        let [width, height] = self.spool.size.to_array().map(|side| side as u16);
        // Rounding the times and not the delays keeps the whole film at its length.
        let start = |frame: u32| (f64::from(frame) * 100.0 / self.fps).round();
        write_atomically(path, |file| {
            let mut encoder =
                Encoder::new(file, width, height, &palette.bytes()).map_err(io::Error::other)?;
            encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
            self.spool.replay(|number, picture| {
                let frame = Frame {
                    width,
                    height,
                    delay: (start(number + 1) - start(number)) as u16,
                    transparent: picture.has_alpha.then_some(CLEAR),
                    dispose: DisposalMethod::Background,
                    buffer: palette.indices(&picture.pixels, width.into()).into(),
                    ..Frame::default()
                };
                encoder.write_frame(&frame).map_err(io::Error::other)
            })?;
            let comment = format!("voxray {fingerprint}");
            encoder
                .write_raw_extension(Extension::Comment.into(), &[comment.as_bytes()])
                .map_err(io::Error::other)?;
            encoder.into_inner().map(drop).map_err(io::Error::other)
        })
    }
}
