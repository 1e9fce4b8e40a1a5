//! Animated PNG. Its header counts the frames, so they wait on disk until the last.

use std::io;
use std::path::Path;

use glam::UVec2;

use super::spool::Spool;
use crate::Result;
use crate::files::fingerprint::Fingerprint;
use crate::files::write_atomically;
use crate::studio::Rgba;
use crate::studio::picture::{finish_png, png_encoder};

pub struct Apng {
    spool: Spool,
    fps: f64,
}

impl Apng {
    pub fn start(size: UVec2, fps: f64) -> io::Result<Self> {
        Ok(Self { spool: Spool::new(size)?, fps })
    }

    pub fn add(&mut self, picture: &Rgba) -> io::Result<()> {
        self.spool.add(picture)
    }

    pub fn write(mut self, path: &Path, fingerprint: Fingerprint) -> Result<()> {
        // A delay is a fraction of two 16-bit numbers.
        let ticks = (f64::from(u16::MAX) / self.fps.max(1.0)).floor();
        write_atomically(path, |file| {
            let mut encoder = png_encoder(file, self.spool.size, self.spool.has_alpha);
            encoder.set_animated(self.spool.frames, 0)?;
            encoder.set_frame_delay(ticks as u16, (ticks * self.fps).round() as u16)?;
            let mut writer = encoder.write_header()?;
            self.spool.replay(|_, picture| Ok(writer.write_image_data(&picture.bytes())?))?;
            finish_png(writer, Some(fingerprint))
        })
    }
}
