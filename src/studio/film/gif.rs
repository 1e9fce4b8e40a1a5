//! GIF. All frames share one palette, so that nothing flickers; they wait on disk until it is known.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use gif::{DisposalMethod, Encoder, Extension, Frame, Repeat};
use glam::UVec2;

use super::palette::{CLEAR, Histogram};
use crate::files::fingerprint::Fingerprint;
use crate::files::write_atomically;
use crate::studio::Rgba;
use crate::{Error, Result};

/// A delay counts hundredths of a second in 16 bits, and viewers take one below 2 for 10.
const RATES: std::ops::RangeInclusive<f64> = 0.01..=50.0;
/// The bytes after the fingerprint: one ends its comment, and one the file.
pub const GIF_END: usize = 2;

pub struct Gif {
    size: UVec2,
    fps: f64,
    spool: File,
    frames: u32,
    colours: Histogram,
    has_holes: bool,
}

pub fn check(fps: f64, size: Option<UVec2>) -> Result<()> {
    if !RATES.contains(&fps) {
        let (least, most) = RATES.into_inner();
        return Err(Error::usage(format!("a GIF plays at an --fps from {least} to {most}")));
    } else if size.is_some_and(|size| size.max_element() > u16::MAX.into()) {
        return Err(Error::usage("a GIF has at most 65535 pixels a side; lower --size"));
    }
    Ok(())
}

impl Gif {
    pub fn start(size: UVec2, fps: f64) -> io::Result<Self> {
        let (spool, colours) = (tempfile::tempfile()?, Histogram::default());
        Ok(Self { size, fps, spool, frames: 0, colours, has_holes: false })
    }

    pub fn add(&mut self, picture: &Rgba) -> io::Result<()> {
        self.colours.add(&picture.pixels);
        (self.frames, self.has_holes) = (self.frames + 1, picture.has_alpha);
        self.spool.write_all(picture.pixels.as_flattened())
    }

    pub fn write(mut self, path: &Path, fingerprint: Fingerprint) -> Result<()> {
        let mut palette = self.colours.palette();
        let [width, height] = self.size.to_array().map(|side| side as u16);
        let mut pixels = vec![[0; 4]; self.size.element_product() as usize];
        // Rounding the times and not the delays keeps the whole film at its length.
        let start = |frame: u32| (f64::from(frame) * 100.0 / self.fps).round();
        write_atomically(path, |file| {
            self.spool.rewind()?;
            let mut encoder =
                Encoder::new(file, width, height, &palette.bytes()).map_err(io::Error::other)?;
            encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
            for number in 0..self.frames {
                self.spool.read_exact(pixels.as_flattened_mut())?;
                let frame = Frame {
                    width,
                    height,
                    delay: (start(number + 1) - start(number)) as u16,
                    transparent: self.has_holes.then_some(CLEAR),
                    dispose: DisposalMethod::Background,
                    buffer: palette.indices(&pixels, width.into()).into(),
                    ..Frame::default()
                };
                encoder.write_frame(&frame).map_err(io::Error::other)?;
            }
            let comment = format!("voxray {fingerprint}");
            encoder
                .write_raw_extension(Extension::Comment.into(), &[comment.as_bytes()])
                .map_err(io::Error::other)?;
            encoder.into_inner().map(drop).map_err(io::Error::other)
        })
    }
}
