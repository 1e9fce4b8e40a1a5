//! Converged pictures of any size, put together from tiles.

use std::ops::Range;

use glam::UVec2;

use super::Renderer;
use crate::render::passes::reference::FILTER_REACH;
use crate::render::picture::Picture;
use crate::render::request::{Frame, Mode, Tile, View};
use crate::render::shaders::NOISE_CELL;
use crate::{Error, Projection, Result};

const TILE: u32 = 2048;
const PREVIEW_SAMPLES: u32 = 16;
const LONGEST_SIDE: u32 = 1 << 16;
/// Both pictures of this many pixels take 4 GB on the host.
const MOST_PIXELS: u64 = 1 << 28;

/// A picture from the reference tracer, or a [map](Renderer::draw_map).
#[non_exhaustive]
pub struct Photograph {
    /// As it is shown, in sRGB.
    pub display: Picture<u8>,
    /// Before exposure, bloom and tone mapping.
    pub linear: Picture<f32>,
    /// The opacity of each pixel, if the frame is [transparent](Frame::transparent).
    pub alpha: Option<Vec<f32>>,
}

impl Photograph {
    /// A black photograph, for [bands](Renderer::photograph_rows) to be [pasted](Self::paste) into.
    pub fn new(size: impl Into<UVec2>, has_alpha: bool) -> Result<Self> {
        let size = size.into();
        Self::check_size(size).map(|()| Self::black(size, has_alpha))
    }

    /// Refuses a size past 65,536 pixels a side or 2^28 in all.
    pub fn check_size(size: impl Into<UVec2>) -> Result<()> {
        let size = size.into();
        if size.max_element() > LONGEST_SIDE || size.as_u64vec2().element_product() > MOST_PIXELS {
            let UVec2 { x, y } = size;
            return Err(Error::usage(format!("{x}x{y} is larger than a photograph can be")));
        }
        Ok(())
    }

    /// Copies all of `part` into this one, with its top left at `corner`.
    pub fn paste(&mut self, part: &Self, corner: impl Into<UVec2>) -> Result<()> {
        let (corner, size, whole) = (corner.into(), part.linear.size, self.linear.size);
        if !self.is_consistent() || !part.is_consistent() {
            return Err(Error::usage("the pictures of a photograph must all have its size"));
        } else if corner.saturating_add(size).cmpgt(whole).any() {
            return Err(Error::usage(format!(
                "{}x{} pixels from {corner} do not lie within a photograph of {}x{}",
                size.x, size.y, whole.x, whole.y
            )));
        }
        self.copy(part, UVec2::ZERO, size, corner);
        Ok(())
    }

    fn is_consistent(&self) -> bool {
        let count = self.linear.size.as_usizevec2().element_product();
        let alphas = self.alpha.as_ref().map_or(count, Vec::len);
        [self.linear.pixels.len(), self.display.pixels.len(), alphas] == [count; 3]
    }

    pub(super) fn black(size: UVec2, has_alpha: bool) -> Self {
        let count = size.as_usizevec2().element_product();
        Self {
            display: Picture { size, pixels: vec![[0; 3]; count] },
            linear: Picture { size, pixels: vec![[0.0; 3]; count] },
            alpha: has_alpha.then(|| vec![0.0; count]),
        }
    }

    /// Copies `size` pixels at `from` in `source` to `to`. They must lie inside both.
    pub(super) fn copy(&mut self, source: &Self, from: UVec2, size: UVec2, to: UVec2) {
        let row = |picture: &Self, corner: UVec2, y: u32| {
            let start =
                (corner.y + y) as usize * picture.linear.size.x as usize + corner.x as usize;
            start..start + size.x as usize
        };
        for y in 0..size.y {
            let (from, to) = (row(source, from, y), row(self, to, y));
            self.display.pixels[to.clone()].copy_from_slice(&source.display.pixels[from.clone()]);
            self.linear.pixels[to.clone()].copy_from_slice(&source.linear.pixels[from.clone()]);
            if let Some((alpha, source)) = self.alpha.as_mut().zip(source.alpha.as_ref()) {
                alpha[to].copy_from_slice(&source[from]);
            }
        }
    }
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
        self.photograph_rows(frame, samples, 0..frame.size.y, progress)
    }

    /// A band of a photograph. All bands get the same exposure and bloom, on whichever machine.
    pub fn photograph_rows(
        &mut self,
        frame: &Frame,
        samples: u32,
        rows: Range<u32>,
        progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Photograph> {
        self.trace_tiles(frame, samples, rows, TILE - 2 * apron(frame), progress)
    }

    #[cfg(all(test, feature = "bench"))]
    pub(crate) fn photograph_in_tiles(
        &mut self,
        frame: &Frame,
        samples: u32,
        tile: u32,
    ) -> Result<Photograph> {
        self.trace_tiles(frame, samples, 0..frame.size.y, tile, |_, _| Ok(()))
    }

    fn trace_tiles(
        &mut self,
        frame: &Frame,
        samples: u32,
        rows: Range<u32>,
        tile: u32,
        mut progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Photograph> {
        self.check_photograph(frame)?;
        if rows.is_empty() || rows.end > frame.size.y {
            let why = format!("{rows:?} is no band of a photograph of {} rows", frame.size.y);
            return Err(Error::usage(why));
        }
        let (samples, mode, view) = (samples.max(1), Mode::Reference, View::Final);
        let frame = &Frame { mode, view, last_sample: Some(samples), ..frame.clone() };
        if self.is_map(frame) {
            return self.draw_rows_of_map(frame, samples, rows, progress);
        }
        let (whole, preview) = (frame.size, preview_size(frame, tile));
        let (top, band) = (UVec2::new(0, rows.start), UVec2::new(whole.x, rows.end - rows.start));
        let frame = Frame { size: preview, ..frame.clone() };
        let grid = band.map(|side| side.div_ceil(tile));
        let steps = u64::from(grid.element_product()) * u64::from(samples);
        let mut done = 0;
        let mut step = || {
            done += 1;
            progress(done, steps)
        };
        self.restart();
        self.load(&frame, |_, _| {})?;
        if preview == whole && band == whole {
            return self.converge(&frame, samples, step);
        }

        // Exposure and bloom belong to the whole picture, so a small one sets them for all tiles.
        let few = PREVIEW_SAMPLES.min(samples);
        let small = Frame { last_sample: Some(few), ..frame.clone() };
        (0..few).try_for_each(|_| self.render(&small))?;
        let mut photograph = Photograph::black(band, frame.transparent);
        for index in 0..grid.element_product() {
            let place = UVec2::new(index % grid.x, index / grid.x) * tile;
            let (corner, size) = (top + place, (band - place).min(UVec2::splat(tile)));
            let start = corner.saturating_sub(UVec2::splat(apron(&frame)));
            // The cells that paths are allotted by are the same in all tiles.
            let start = if frame.denoise { start / NOISE_CELL * NOISE_CELL } else { start };
            let end = (corner + size + apron(&frame)).min(whole);
            let tile = Some(Tile { corner: start, whole, preview });
            let part = Frame { size: end - start, tile, ..frame.clone() };
            let traced = self.converge(&part, samples, &mut step)?;
            photograph.copy(&traced, corner - start, size, place);
        }
        Ok(photograph)
    }

    /// Draws `frame` so many times, with a `step` after each, and reads the last.
    pub(super) fn converge(
        &mut self,
        frame: &Frame,
        count: u32,
        mut step: impl FnMut() -> Result<()>,
    ) -> Result<Photograph> {
        (0..count).try_for_each(|_| self.render(frame).and_then(|()| step()))?;
        let (display, linear) = (self.read_display()?, self.read_linear()?);
        let alpha = frame.transparent.then(|| self.read_alpha()).transpose()?;
        Ok(Photograph { display, linear, alpha })
    }
}

/// The pixels that are traced around a tile, so that the filter finds no edge there.
pub(super) fn apron(frame: &Frame) -> u32 {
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
