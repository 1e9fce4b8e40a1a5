//! What the last frame asked of the device, in figures that hold on any.

use std::collections::BTreeMap;

use glam::UVec2;

use super::Renderer;
use super::readback::no_frame;
use crate::Result;
use crate::gpu::{Coverage, Work};
use crate::render::context::strided;
use crate::render::ray_list::Rays;
use crate::render::shaders::{LIST_SQUARE, TILE_PIXELS};
use crate::render::tiles::{self, Tiles};

/// What a frame asked of the device, in figures that do not depend on its speed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cost {
    /// Bytes that the render targets take, for each pixel of the picture.
    pub target_bytes: f64,
    /// Bytes of render targets that each pass reads and writes, for each pixel of the picture.
    pub traffic: BTreeMap<String, f64>,
    /// Points at which the device waited for earlier work.
    pub barriers: u32,
    /// Buffers that were cleared.
    pub fills: u32,
    /// Batches of commands that were handed to the device.
    pub submissions: u32,
}

impl Cost {
    /// The sum of [`Self::traffic`].
    pub fn total_traffic(&self) -> f64 {
        self.traffic.values().sum()
    }
}

impl Renderer {
    /// The cost of the last frame. It waits, since only the device knows where its passes ran.
    pub fn cost(&mut self) -> Result<Cost> {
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
