//! The reference path tracer.

use glam::UVec2;

use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, EXACT};
use crate::render::shaders::{self, ReferenceConstants};

/// Keeps a submission far below the two seconds after which Windows resets a GPU.
const PATHS_PER_SUBMISSION: u32 = 1 << 18;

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
    pub fn add_sample(&mut self, graph: &mut Graph, context: &Context) -> Traced {
        let (size, camera) = (context.size, &context.frame.camera);
        let exact = graph.image("reference", EXACT, size);
        let preview = graph.image("reference.preview", COLOUR, size);
        let rows = (PATHS_PER_SUBMISSION / size.x).max(1);
        for first_row in (0..size.y).step_by(rows as usize) {
            if first_row > 0 {
                graph.flush();
            }
            graph
                .pass("reference")
                .with(&context.shared)
                .write("mean", exact)
                .write("preview", preview)
                .constants(&ReferenceConstants {
                    first_row: first_row as i32,
                    rows: rows as i32,
                    samples_so_far: self.samples,
                    aperture: camera.aperture as f32,
                    focus_distance: camera.focus_distance as f32,
                })
                .trace_rays(&shaders::REFERENCE, UVec2::new(size.x, rows.min(size.y - first_row)));
        }
        self.samples += 1;
        Traced { exact, preview }
    }
}
