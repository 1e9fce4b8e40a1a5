//! Light from the sky and from other surfaces.

use super::ao;
use super::plan::Plan;
use crate::gpu::Graph;
use crate::render::context::Context;
use crate::render::shaders::{self, IndirectConstants};

/// Fills in the light of the ambient signal.
pub fn trace(graph: &mut Graph, context: &Context, ambient: &Plan) {
    let settings = context.settings;
    if !settings.indirect.enabled {
        return;
    }
    let constants = IndirectConstants {
        stride: context.stride() as i32,
        rays: settings.indirect.rays,
        ao_radius: if ao::shares_a_ray(settings) { settings.ao.radius } else { 0.0 },
    };
    graph
        .pass("indirect")
        .with(&context.shared)
        .with(&ambient.picks)
        .write("indirect", ambient.signal)
        .constants(&constants)
        .trace_rays(&shaders::INDIRECT, ambient.size);
}
