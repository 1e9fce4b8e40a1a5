//! The short paths of `light/cache_paths.glsl`, from which the frame learns about the world.

use glam::{IVec3, UVec2};

use super::inputs::Inputs;
use crate::gpu::{Bindings, BufferId, Graph};
use crate::render::context::Context;
use crate::render::shaders::{
    self, CACHE_PATH_LENGTH, CachePathConstants, PathLight, PathVertex, bind,
};

/// The number of patches does not depend on the resolution, so the number of paths is clamped.
const MAX_PATHS: f32 = 16_384.0;
const MIN_PATHS: f32 = 1150.0;
const PIXELS_PER_PATH: f32 = 160.0;

/// One round of paths. It holds what is needed to trace them again.
#[derive(Clone, Copy)]
pub struct Paths {
    /// One starts in each cell of this grid over the picture.
    pub grid: UVec2,
    pub round: u32,
    pub bounces: u32,
    pub origin: IVec3,
}

impl Paths {
    pub fn new(context: &Context, round: u32) -> Self {
        let (pixels, indirect) = (context.size.as_vec2(), &context.settings.indirect);
        let count = (pixels.element_product() / PIXELS_PER_PATH).clamp(MIN_PATHS, MAX_PATHS);
        let grid = (pixels * (count / pixels.element_product()).min(0.25).sqrt()).ceil().as_uvec2();
        let bounces = match (indirect.enabled, indirect.cache) {
            (true, true) => CACHE_PATH_LENGTH,
            (is_lit, _) => is_lit.into(),
        };
        Self { grid, round, bounces, origin: context.origin }
    }

    pub fn vertex_count(&self) -> u32 {
        self.grid.element_product() * CACHE_PATH_LENGTH
    }

    /// The vertices and the lights of the latest round.
    pub fn records(&self, graph: &mut Graph) -> Bindings {
        // A frame that has grown replays the previous round from buffers of the previous size.
        let room = u64::from(self.grid.element_product().next_power_of_two());
        let mut records = Bindings::default();
        for (name, bytes) in [
            (bind::PATH_VERTICES, size_of::<[PathVertex; CACHE_PATH_LENGTH as usize]>()),
            (bind::PATH_LIGHTS, size_of::<PathLight>()),
        ] {
            let buffer = graph.buffer(&format!("history.{}.{room}", name.0), room * bytes as u64);
            records.add(name, buffer);
        }
        records
    }

    /// `sums` is where their vertices claim slots of the radiance cache.
    pub fn trace(&self, graph: &mut Graph, inputs: &Inputs, sums: BufferId) {
        let (Self { grid, round, bounces, .. }, records) = (*self, self.records(graph));
        graph
            .pass("cache.paths")
            .with(inputs)
            .write_all(&records)
            .write(bind::SUMS, sums)
            .constants(&CachePathConstants { paths: grid.as_ivec2(), round, bounces })
            .trace_rays(&shaders::CACHE_PATHS, grid);
    }
}
