//! What the last frame asked of the device, in figures that hold on any.

use std::collections::BTreeMap;

use glam::UVec2;

use super::Renderer;
use super::readback::no_frame;
use crate::Result;
use crate::gpu::{Coverage, Work};
use crate::render::context::strided;
use crate::render::passes::bare_rays;
use crate::render::ray_list::Rays;
use crate::render::shaders::{LIST_SQUARE, TILE_PIXELS};
use crate::render::tiles::{self, Tiles};

#[derive(Debug)]
pub(crate) struct Cost {
    /// Bytes for each pixel of the picture.
    pub target_bytes: f64,
    /// Bytes of render targets that each pass reads and writes, for each pixel of the picture.
    pub traffic: BTreeMap<String, f64>,
    pub barriers: u32,
    pub fills: u32,
    pub submissions: u32,
}

impl Cost {
    pub fn total_traffic(&self) -> f64 {
        self.traffic.values().sum()
    }
}

impl Renderer {
    /// Waits for the last frame, since only the device knows which tiles its passes ran on.
    pub(crate) fn cost(&mut self) -> Result<Cost> {
        let frame = self.past.frame.clone().ok_or_else(no_frame)?;
        let Work { barriers, fills, submissions, traffic } = self.executor.last_work().clone();
        let size = frame.traced_size();
        let mut shares = Vec::new();
        for kind in Tiles::ALL {
            shares.push((kind.coverage(), self.share_of_tiles(kind, size)?));
        }
        for rays in Rays::ALL {
            let is_sparse = matches!(rays, Rays::Ambient | Rays::Lamps);
            let texels = strided(size, if is_sparse { frame.sparse_stride() } else { 1 });
            let lists = strided(texels, LIST_SQUARE).element_product();
            let listed: u32 = self.words(&rays.buffer_name(), lists)?.iter().sum();
            shares.push((rays.coverage(), f64::from(listed) / f64::from(texels.element_product())));
        }
        let share =
            |coverage: Coverage| shares.iter().find(|it| it.0 == coverage).map_or(1.0, |it| it.1);

        let (pixels, mut by_pass) = (f64::from(frame.size.element_product()), BTreeMap::new());
        for part in traffic {
            *by_pass.entry(part.pass.clone()).or_default() += part.bytes_within(share) / pixels;
        }
        let target_bytes = self.executor.target_bytes() as f64 / pixels;
        Ok(Cost { target_bytes, traffic: by_pass, barriers, fills, submissions })
    }

    /// The rays that the yardstick of each pass traced in the last frame, which must be bare.
    pub(crate) fn bare_rays(&mut self) -> Result<Vec<(&'static str, f64)>> {
        let mut counts = Vec::new();
        for pass in bare_rays::PASSES {
            let graph = self.executor.begin()?;
            let image = graph.find_image(&format!("bare_{pass}"));
            let tallies: Vec<[f32; 4]> =
                graph.submit_and_download(image.expect("the frame was bare"))?;
            counts.push((pass, tallies.iter().map(|tally| f64::from(tally[0])).sum()));
        }
        Ok(counts)
    }

    fn share_of_tiles(&mut self, kind: Tiles, size: UVec2) -> Result<f64> {
        let (grid, drawn) =
            (tiles::grid(self.past.room), strided(size, TILE_PIXELS).as_usizevec2());
        let words = self.words(kind.buffer_name(), grid.element_product())?;
        let rows = words.chunks(grid.x as usize).skip(1).take(drawn.y);
        let running =
            rows.flat_map(|row| &row[1..=drawn.x]).filter(|word| *word & kind.run_bits() != 0);
        Ok(running.count() as f64 / drawn.element_product() as f64)
    }

    /// Empty if the frame had no such buffer, or a shorter one.
    pub(super) fn words(&mut self, name: &str, count: u32) -> Result<Vec<u32>> {
        let graph = self.executor.begin()?;
        match graph.find_buffer(name, 4 * u64::from(count)) {
            Some(buffer) => graph.submit_and_download_buffer(buffer, count as usize),
            None => graph.submit().map(|()| Vec::new()),
        }
    }
}
