//! Direct light from glowing blocks.

use crate::gpu::{Graph, ImageId};
use crate::render::context::{Context, PACKED};
use crate::render::shaders::{self, SparseConstants};

pub fn trace(graph: &mut Graph, context: &Context) -> Option<ImageId> {
    context.has_lamps.then(|| {
        let (lamps, size) = (&context.settings.lamps, context.sparse_size());
        let (stride, rays, candidates) = (context.stride() as i32, lamps.rays, lamps.candidates);
        let lamplight = graph.image("lamplight", PACKED, size);
        graph
            .pass("lamps")
            .with(&context.shared)
            .write("lamplight", lamplight)
            .constants(&SparseConstants { stride, rays, candidates, radius: 0.0 })
            .trace_rays(&shaders::LAMPLIGHT, size);
        lamplight
    })
}
