//! Converged pictures of any size, put together from tiles.

use glam::UVec2;

use super::Renderer;
use crate::render::passes::reference::FILTER_REACH;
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
    /// The opacity of each pixel, if the frame is [transparent](Frame::transparent).
    pub alpha: Option<Vec<f32>>,
}

impl Renderer {
    /// Refuses a frame that [`Self::photograph`] would refuse, without drawing anything.
    pub fn check_photograph(&self, frame: &Frame) -> Result<()> {
        frame.check_size(LONGEST_SIDE, MOST_PIXELS)?;
        self.check(&Frame { size: preview_size(frame, TILE), ..frame.clone() })
    }

    /// Loads the world and traces `samples` paths for each pixel. `progress` gets the steps done
    /// and their total, and stops the work by failing. With [`Frame::denoise`], `samples` is the
    /// mean over the pixels, and the picture is filtered.
    pub fn photograph(
        &mut self,
        frame: &Frame,
        samples: u32,
        progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Photograph> {
        self.photograph_in_tiles(frame, samples, TILE - 2 * apron(frame), progress)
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
        let (samples, mode, view) = (samples.max(1), Mode::Reference, View::Final);
        let frame =
            Frame { size: preview, mode, view, last_sample: Some(samples), ..frame.clone() };
        let grid = whole.map(|side| side.div_ceil(tile));
        let steps = u64::from(grid.element_product()) * u64::from(samples);
        let mut done = 0;
        let mut converge = |renderer: &mut Self, frame: &Frame| -> Result<Photograph> {
            for _ in 0..samples {
                renderer.render(frame)?;
                done += 1;
                progress(done, steps)?;
            }
            let (display, linear) = (renderer.read_display()?, renderer.read_linear()?);
            let alpha = frame.transparent.then(|| renderer.read_alpha()).transpose()?;
            Ok(Photograph { display, linear, alpha })
        };
        self.restart();
        self.load(&frame, |_, _| {})?;
        if preview == whole {
            return converge(self, &frame);
        }

        // Exposure and bloom belong to the whole picture, so a small one sets them for all tiles.
        let few = PREVIEW_SAMPLES.min(samples);
        let small = Frame { last_sample: Some(few), ..frame.clone() };
        (0..few).try_for_each(|_| self.render(&small))?;
        let count = whole.as_usizevec2().element_product();
        let mut photograph = Photograph {
            display: Picture { size: whole, pixels: vec![[0; 3]; count] },
            linear: Picture { size: whole, pixels: vec![[0.0; 3]; count] },
            alpha: frame.transparent.then(|| vec![0.0; count]),
        };
        for index in 0..grid.element_product() {
            let corner = UVec2::new(index % grid.x, index / grid.x) * tile;
            let size = (whole - corner).min(UVec2::splat(tile));
            let start = corner.saturating_sub(UVec2::splat(apron(&frame)));
            let end = (corner + size + apron(&frame)).min(whole);
            let tile = Some(Tile { corner: start, whole, preview });
            let part = converge(self, &Frame { size: end - start, tile, ..frame.clone() })?;
            photograph.display.paste(&part.display.crop(corner - start, size), corner);
            photograph.linear.paste(&part.linear.crop(corner - start, size), corner);
            for (all, alpha) in photograph.alpha.iter_mut().zip(&part.alpha) {
                let index = |pixel: UVec2, width: u32| (pixel.y * width + pixel.x) as usize;
                for row in (0..size.y).map(|y| corner + UVec2::Y * y) {
                    let source = &alpha[index(row - start, end.x - start.x)..][..size.x as usize];
                    all[index(row, whole.x)..][..source.len()].copy_from_slice(source);
                }
            }
        }
        Ok(photograph)
    }
}

/// The pixels that are traced around a tile, so that the filter finds no edge there.
fn apron(frame: &Frame) -> u32 {
    if frame.denoise { FILTER_REACH } else { 0 }
}

/// The whole picture, shrunk to fit one tile.
fn preview_size(frame: &Frame, tile: u32) -> UVec2 {
    let size = frame.size.map(|side| side.div_ceil(frame.size.max_element().div_ceil(tile)));
    match frame.camera.projection {
        Projection::Cubemap => UVec2::new(6 * size.y, size.y),
        _ => size,
    }
}
