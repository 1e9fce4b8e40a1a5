//! Ambient occlusion.

use super::inputs::Inputs;
use crate::Settings;
use crate::gpu::Graph;
use crate::render::context::Context;
use crate::render::shaders::{self, AoConstants, bind};
use crate::render::signal::Sampling;

/// Traces short rays over the hemisphere, and accumulates the result in the ambient signal.
pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs, ambient: Sampling) -> Sampling {
    let settings = context.settings;
    if !settings.ao.enabled {
        return ambient;
    }
    let constants = AoConstants {
        first_row: 0,
        stride: context.stride() as i32,
        rays: settings.ao.rays,
        radius: settings.ao.radius,
        has_falloff: settings.ao.falloff.into(),
        shared_rays: shares_a_ray(settings).into(),
        has_light: settings.indirect.enabled.into(),
    };
    ambient.rays.trace(graph, "ao", settings.ao.rays, |pass, first_row, size| {
        pass.with(inputs)
            .write(bind::AMBIENT, ambient.signal.image)
            .constants(&AoConstants { first_row, ..constants })
            .trace_rays(&shaders::AO, size);
    });
    ambient
}

/// A bounce is cosine-distributed like an AO ray, so its hit distance is a free sample of AO.
pub fn shares_a_ray(settings: &Settings) -> bool {
    settings.ao.enabled && settings.ao.share_ray && settings.indirect.enabled
}
