//! Shadow rays towards the sun.

use super::plan::Plan;
use crate::gpu::Graph;
use crate::render::context::Context;
use crate::render::shaders::{self, DirectConstants};
use crate::settings::ShadowMode;

/// Fills in the share of the sun that each pixel sees.
pub fn trace(graph: &mut Graph, context: &Context, sun: &Plan) {
    let shadows = &context.settings.shadows;
    let rays = if shadows.mode == ShadowMode::Soft { shadows.rays } else { 1 };
    graph
        .pass("direct")
        .with(&context.shared)
        .with(&sun.picks)
        .write("visibility", sun.signal)
        .constants(&DirectConstants { rays })
        .trace_rays(&shaders::DIRECT, sun.size);
}
