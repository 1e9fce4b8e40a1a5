//! The reference path tracer.

use glam::{IVec2, UVec2};

use super::sky::Sky;
use crate::gpu::{Graph, ImageId, RAYS_PER_SUBMISSION};
use crate::render::context::{COLOUR, Context, EXACT};
use crate::render::shaders::{self, Exposing, ReferenceConstants, bind};

/// A path has no fixed length, and this is a long one.
const RAYS_PER_PATH: u32 = 128;

/// The mean of all samples so far.
pub struct Traced {
    pub exact: ImageId,
    /// In a format that every device can filter.
    pub preview: ImageId,
}

#[derive(Default)]
pub struct Reference {
    samples: u32,
}

impl Reference {
    pub fn samples(&self) -> u32 {
        self.samples
    }

    /// Adds one path to each pixel.
    pub fn add_sample(&mut self, graph: &mut Graph, context: &Context, sky: &Sky) -> Traced {
        let size = context.size;
        let exact = graph.image("reference", EXACT, size);
        let preview = graph.image("reference.preview", COLOUR, size);
        let rows = (RAYS_PER_SUBMISSION as u32 / RAYS_PER_PATH / size.x).max(1);
        for first_row in (0..size.y).step_by(rows as usize) {
            graph
                .pass("reference")
                .with(&context.scene)
                .with(sky)
                .rays_each(RAYS_PER_PATH)
                .write(bind::MEAN, exact)
                .write(bind::PREVIEW, preview)
                .constants(&ReferenceConstants {
                    first_row: first_row as i32,
                    rows: rows as i32,
                    samples_so_far: self.samples,
                    camera: exposing(context),
                })
                .trace_rays(&shaders::REFERENCE, UVec2::new(size.x, rows.min(size.y - first_row)));
        }
        self.samples += 1;
        Traced { exact, preview }
    }
}

fn exposing(context: &Context) -> Exposing {
    let frame = context.frame;
    Exposing {
        corner: frame.tile.map_or(IVec2::ZERO, |tile| tile.corner.as_ivec2()),
        aperture: frame.camera.aperture as f32,
        focus_distance: frame.camera.focus_distance as f32,
        has_shafts: frame.settings.water.shafts.into(),
    }
}
