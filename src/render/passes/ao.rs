//! Ambient occlusion.

use super::plan::Plan;
use crate::Settings;
use crate::gpu::Graph;
use crate::render::context::Context;
use crate::render::shaders::{self, AoConstants};

/// Traces short rays over the hemisphere, and adds the result to the ambient signal.
pub fn trace(graph: &mut Graph, context: &Context, ambient: &Plan) {
    let settings = context.settings;
    if !settings.ao.enabled {
        return;
    }
    let constants = AoConstants {
        stride: context.stride() as i32,
        rays: settings.ao.rays,
        radius: settings.ao.radius,
        shared_rays: shares_a_ray(settings).into(),
        has_light: settings.indirect.enabled.into(),
    };
    graph
        .pass("ao")
        .with(&context.shared)
        .with(&ambient.picks)
        .write("indirect", ambient.signal)
        .constants(&constants)
        .trace_rays(&shaders::AO, ambient.size);
}

/// A bounce is drawn as an AO ray is, so the distance to its hit is a sample of AO for free.
pub fn shares_a_ray(settings: &Settings) -> bool {
    settings.ao.enabled && settings.ao.share_ray && settings.indirect.enabled
}
