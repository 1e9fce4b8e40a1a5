//! Ambient occlusion.

use crate::gpu::{Graph, ImageId};
use crate::render::context::Context;
use crate::render::shaders::{self, SparseConstants};

/// Traces short rays over the hemisphere, and adds the result to the ambient signal.
pub fn trace(graph: &mut Graph, context: &Context, ambient: ImageId) {
    let ao = &context.settings.ao;
    if !ao.enabled {
        return;
    }
    let stride = context.stride() as i32;
    graph
        .pass("ao")
        .with(&context.shared)
        .write("indirect", ambient)
        .constants(&SparseConstants { stride, rays: ao.rays, radius: ao.radius, candidates: 0 })
        .trace_rays(&shaders::AO, context.sparse_size());
}
