//! Frames that wait on disk, for a format that must know them all before it writes the first.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use glam::UVec2;

use crate::studio::Rgba;

pub struct Spool {
    pub size: UVec2,
    pub frames: u32,
    pub has_alpha: bool,
    file: File,
}

impl Spool {
    pub fn new(size: UVec2) -> io::Result<Self> {
        Ok(Self { size, frames: 0, has_alpha: false, file: tempfile::tempfile()? })
    }

    pub fn add(&mut self, picture: &Rgba) -> io::Result<()> {
        (self.frames, self.has_alpha) = (self.frames + 1, picture.has_alpha);
        self.file.write_all(picture.pixels.as_flattened())
    }

    /// Gives `take` each frame in turn, with its number.
    pub fn replay(&mut self, mut take: impl FnMut(u32, &Rgba) -> io::Result<()>) -> io::Result<()> {
        let mut picture = Rgba::blank(self.size, self.has_alpha);
        self.file.rewind()?;
        (0..self.frames).try_for_each(|number| {
            self.file.read_exact(picture.pixels.as_flattened_mut())?;
            take(number, &picture)
        })
    }
}
