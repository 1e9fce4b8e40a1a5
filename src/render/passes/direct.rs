//! Shadow rays towards the sun.

use super::plan;
use crate::gpu::{Graph, ImageId};
use crate::render::context::Context;
use crate::render::shaders::{self, DirectConstants};
use crate::render::signal::Kind;
use crate::settings::ShadowMode;

/// The share of the sun that each pixel sees.
pub fn trace(graph: &mut Graph, context: &Context) -> ImageId {
    let shadows = &context.settings.shadows;
    let rays = if shadows.mode == ShadowMode::Soft { shadows.rays } else { 1 };
    let plan = plan::pick(graph, context, Kind::Sun);
    graph
        .pass("direct")
        .with(&context.shared)
        .with(&plan.picks)
        .write("visibility", plan.signal)
        .constants(&DirectConstants { rays })
        .trace_rays(&shaders::DIRECT, plan.size);
    plan.signal
}
