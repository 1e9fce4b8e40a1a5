//! Shadow rays towards the sun.

use crate::gpu::{Graph, ImageId};
use crate::render::context::{Context, PACKED};
use crate::render::shaders::{self, DirectConstants};
use crate::settings::ShadowMode;

/// The share of the sun that each pixel sees.
pub fn trace(graph: &mut Graph, context: &Context) -> ImageId {
    let shadows = &context.settings.shadows;
    let rays = if shadows.mode == ShadowMode::Soft { shadows.rays } else { 1 };
    let visibility = graph.image("sun", PACKED, context.size);
    graph
        .pass("direct")
        .with(&context.shared)
        .write("visibility", visibility)
        .constants(&DirectConstants { rays })
        .trace_rays(&shaders::DIRECT, context.size);
    visibility
}
