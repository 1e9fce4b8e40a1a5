//! Light from the sky and from other surfaces.

use crate::gpu::{Graph, ImageId};
use crate::render::context::{Context, PACKED};
use crate::render::shaders::{self, SparseConstants};

/// The ambient signal: indirect light, with room for AO beside it.
pub fn trace(graph: &mut Graph, context: &Context) -> ImageId {
    let (settings, size) = (&context.settings.indirect, context.sparse_size());
    // Named for what fills it, so that light which was switched off does not stay in it.
    let name = format!("ambient.{}.{}", settings.enabled, context.settings.ao.enabled);
    let ambient = graph.image(&name, PACKED, size);
    if settings.enabled {
        let stride = context.stride() as i32;
        graph
            .pass("indirect")
            .with(&context.shared)
            .write("indirect", ambient)
            .constants(&SparseConstants { stride, rays: settings.rays, ..Default::default() })
            .trace_rays(&shaders::INDIRECT, size);
    }
    ambient
}
