//! Converged pictures of any size, put together from tiles.

use glam::UVec2;

use super::Renderer;
use crate::render::picture::Picture;
use crate::render::request::{Frame, Mode, Tile, View};
use crate::{Projection, Result};

const TILE: u32 = 2048;
const PREVIEW_SAMPLES: u32 = 16;
const LONGEST_SIDE: u32 = 1 << 16;
/// Both pictures of this many pixels take 4 GB on the host.
const MOST_PIXELS: u64 = 1 << 28;

/// A picture from the reference tracer.
#[non_exhaustive]
pub struct Photograph {
    /// As it is shown, in sRGB.
    pub display: Picture<u8>,
    /// Before exposure, bloom and tone mapping.
    pub linear: Picture<f32>,
}

impl Renderer {
    /// Refuses a frame that [`Self::photograph`] would refuse, without drawing anything.
    pub fn check_photograph(&self, frame: &Frame) -> Result<()> {
        frame.check_size(LONGEST_SIDE, MOST_PIXELS)?;
        self.check(&Frame { size: preview_size(frame, TILE), ..frame.clone() })
    }

    /// Loads the world and traces `samples` paths for each pixel. `progress` gets the steps done
    /// and their total, and stops the work by failing.
    pub fn photograph(
        &mut self,
        frame: &Frame,
        samples: u32,
        progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Photograph> {
        self.photograph_in_tiles(frame, samples, TILE, progress)
    }

    pub(crate) fn photograph_in_tiles(
        &mut self,
        frame: &Frame,
        samples: u32,
        tile: u32,
        mut progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Photograph> {
        self.check_photograph(frame)?;
        let (whole, preview) = (frame.size, preview_size(frame, tile));
        let frame =
            Frame { size: preview, mode: Mode::Reference, view: View::Final, ..frame.clone() };
        let grid = whole.map(|side| side.div_ceil(tile));
        let steps = u64::from(grid.element_product()) * u64::from(samples.max(1));
        let mut done = 0;
        let mut converge = |renderer: &mut Self, frame: &Frame| -> Result<Photograph> {
            for _ in 0..samples.max(1) {
                renderer.render(frame)?;
                done += 1;
                progress(done, steps)?;
            }
            Ok(Photograph { display: renderer.read_display()?, linear: renderer.read_linear()? })
        };
        self.restart();
        self.load(&frame, |_, _| {})?;
        if preview == whole {
            return converge(self, &frame);
        }

        // Exposure and bloom belong to the whole picture, so a small one sets them for all tiles.
        (0..PREVIEW_SAMPLES.min(samples.max(1))).try_for_each(|_| self.render(&frame))?;
        let count = whole.as_usizevec2().element_product();
        let mut photograph = Photograph {
            display: Picture { size: whole, pixels: vec![[0; 3]; count] },
            linear: Picture { size: whole, pixels: vec![[0.0; 3]; count] },
        };
        for index in 0..grid.element_product() {
            let corner = UVec2::new(index % grid.x, index / grid.x) * tile;
            let size = (whole - corner).min(UVec2::splat(tile));
            let part = Frame { size, tile: Some(Tile { corner, whole, preview }), ..frame.clone() };
            let part = converge(self, &part)?;
            photograph.display.paste(&part.display, corner);
            photograph.linear.paste(&part.linear, corner);
        }
        Ok(photograph)
    }
}

/// The whole picture, shrunk to fit one tile.
fn preview_size(frame: &Frame, tile: u32) -> UVec2 {
    let size = frame.size.map(|side| side.div_ceil(frame.size.max_element().div_ceil(tile)));
    match frame.camera.projection {
        Projection::Cubemap => UVec2::new(6 * size.y, size.y),
        _ => size,
    }
}
