//! Orthographic pictures of more land than fits the device, put together from tiles.
//!
//! A part of an orthographic picture is an orthographic picture itself. So each tile is an ordinary
//! frame with a camera of its own, and loads only what that sees.

use std::ops::Range;

use glam::{DVec2, UVec2};

use super::Renderer;
use super::photograph::{Photograph, apron};
use crate::render::request::{Frame, Mode, View};
use crate::{Camera, Error, Result};

/// The sides of tiles, in pixels. The first is taken at which each tile's land fits.
const SIDES: [u32; 5] = [1024, 512, 256, 128, 64];
/// The pixels that are drawn around a real-time tile, so that its filters find no edge.
const APRON: u32 = 24;
/// A real-time frame of more pixels than this takes more memory than the chunks that it shows.
const MOST_PIXELS: u64 = 1 << 22;
/// Exposure is measured at these shares of the picture, on squares of so many pixels.
const METERED_PLACES: [[f64; 2]; 5] = [[0.5, 0.5], [0.3, 0.3], [0.7, 0.3], [0.7, 0.7], [0.3, 0.7]];
const METERED_SIDE: u32 = 64;
const METERED_FRAMES: u32 = 8;

/// A band of a picture, cut into tiles of one size. The last may reach a little past its edge.
struct Tiling {
    top: UVec2,
    size: UVec2,
    count: UVec2,
    apron: u32,
}

impl Tiling {
    fn new(frame: &Frame, rows: &Range<u32>, side: u32) -> Self {
        let band = UVec2::new(frame.size.x, rows.end - rows.start);
        let count = band.map(|pixels| pixels.div_ceil(side));
        let apron = if frame.is_reference() { apron(frame) } else { APRON.min(side / 8) };
        Self { top: UVec2::Y * rows.start, size: (band + count - 1) / count, count, apron }
    }

    /// Their corners in the band, to and fro, so that each shares chunks with the one before.
    fn corners(&self) -> impl Iterator<Item = UVec2> {
        (0..self.count.element_product()).map(|index| {
            let (column, row) = (index % self.count.x, index / self.count.x);
            let column = if row % 2 == 0 { column } else { self.count.x - 1 - column };
            UVec2::new(column, row) * self.size
        })
    }

    fn frame(&self, whole: &Frame, corner: UVec2) -> Frame {
        let middle = (self.top + corner).as_dvec2() + self.size.as_dvec2() / 2.0;
        part_of(whole, middle, self.size + 2 * self.apron)
    }
}

/// The frame that shows `size` pixels around a point of the picture.
fn part_of(whole: &Frame, middle: DVec2, size: UVec2) -> Frame {
    let camera = whole.camera;
    let half_height = 0.5 * f64::from(size.y) / camera.pixels_per_block(whole.size.y);
    let fov = 2.0 * (half_height / camera.focus_distance).atan().to_degrees();
    let camera = Camera { eye: camera.ray(middle, whole.size).0, fov, ..camera };
    Frame { camera, size, is_part_of_map: true, ..whole.clone() }
}

impl Renderer {
    /// Whether `frame` is an orthographic view of a world, or of a [box](crate::Scene::cut_out), that
    /// is better drawn by [`Self::draw_map`]: it sees more than `world.radius` lets one frame load,
    /// or has very many pixels. A [photograph](Self::photograph) asks this itself.
    pub fn is_map(&self, frame: &Frame) -> bool {
        let is_flat = frame.is_orthographic() && frame.size.min_element() > 0;
        if !is_flat || self.source.model().is_some() || !frame.layers.is_empty() {
            return false;
        }
        let offer = self.source.offer();
        let is_large = frame.size.as_u64vec2().element_product() > MOST_PIXELS;
        // Where not even tiles fit, the far view shows the rest, and one frame does as well.
        let tiles_help = || offer.whole || self.fitting_tiles(frame, &(0..frame.size.y)).is_some();
        is_large && !frame.is_reference() || !frame.sight(offer).fits() && tiles_help()
    }

    /// Draws an orthographic `frame` of any size in tiles, each `frames` times. All share one
    /// exposure, and none has bloom. `progress` gets the steps done and their total, and stops the
    /// work by failing.
    pub fn draw_map(
        &mut self,
        frame: &Frame,
        frames: u32,
        progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Photograph> {
        self.draw_rows_of_map(frame, frames.max(1), 0..frame.size.y, progress)
    }

    /// The stops that automatic exposure gives a map: the median of some places in it.
    pub fn meter_map(&mut self, frame: &Frame) -> Result<f32> {
        self.check_map(frame)?;
        let (mut stops, size) = (Vec::new(), UVec2::splat(METERED_SIDE));
        for share in METERED_PLACES {
            let part = part_of(frame, DVec2::from(share) * frame.size.as_dvec2(), size);
            let part = Frame { mode: Mode::RealTime, view: View::Final, ..part };
            self.draw_afresh(&part, METERED_FRAMES, || Ok(()))?;
            stops.push(self.read_metered_stops()?);
        }
        stops.sort_by(f32::total_cmp);
        Ok(stops[stops.len() / 2])
    }

    pub(super) fn draw_rows_of_map(
        &mut self,
        frame: &Frame,
        frames: u32,
        rows: Range<u32>,
        mut progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Photograph> {
        self.check_map(frame)?;
        let mut frame = frame.clone();
        if frame.settings.exposure.auto && frame.view == View::Final {
            let stops = self.meter_map(&frame)?;
            frame.hold_exposure(stops);
        }
        // Both blur far across the picture, and so would show the tiles.
        (frame.settings.bloom.enabled, frame.settings.exposure.local) = (false, 0.0);

        let is_whole = self.source.offer().whole;
        let side = if is_whole { SIDES[SIDES.len() - 1] } else { SIDES[0] };
        let tiling =
            self.fitting_tiles(&frame, &rows).unwrap_or_else(|| Tiling::new(&frame, &rows, side));
        let band = UVec2::new(frame.size.x, rows.end - rows.start);
        let mut map = Photograph::black(band, frame.transparent);
        let (mut done, steps) = (0, u64::from(tiling.count.element_product()) * u64::from(frames));
        for corner in tiling.corners() {
            let tile = self.draw_afresh(&tiling.frame(&frame, corner), frames, || {
                done += 1;
                progress(done, steps)
            })?;
            let size = tiling.size.min(band.saturating_sub(corner));
            if size.min_element() > 0 {
                map.copy(&tile, UVec2::splat(tiling.apron), size, corner);
            }
        }
        Ok(map)
    }

    fn check_map(&self, frame: &Frame) -> Result<()> {
        if !frame.is_orthographic() {
            return Err(Error::usage("a map needs the orthographic projection"));
        }
        self.check_photograph(frame)
    }

    fn fitting_tiles(&self, frame: &Frame, rows: &Range<u32>) -> Option<Tiling> {
        let offer = self.source.offer();
        let fits = |it: &Tiling| it.corners().all(|at| it.frame(frame, at).sight(offer).fits());
        SIDES.into_iter().map(|side| Tiling::new(frame, rows, side)).find(fits)
    }

    fn draw_afresh(
        &mut self,
        frame: &Frame,
        count: u32,
        step: impl FnMut() -> Result<()>,
    ) -> Result<Photograph> {
        self.restart();
        self.load(frame, |_, _| {})?;
        self.converge(frame, count, step)
    }
}
