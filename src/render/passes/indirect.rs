//! Light from the sky and from other surfaces.

use super::ao;
use super::inputs::Inputs;
use crate::gpu::Graph;
use crate::render::context::Context;
use crate::render::shaders::{self, IndirectConstants, bind};
use crate::render::signal::Sampling;

/// A bounce, and shadow rays to the sun and a lamp from where it lands.
const RAYS_PER_SAMPLE: u32 = 3;

/// Accumulates a sample of indirect light for each listed texel.
pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs, ambient: Sampling) -> Sampling {
    let settings = context.settings;
    if !settings.indirect.enabled {
        return ambient;
    }
    let (stride, rays) = (context.stride() as i32, settings.indirect.rays);
    let ao_radius = if ao::shares_a_ray(settings) { settings.ao.radius } else { 0.0 };
    ambient.rays.trace(graph, "indirect", RAYS_PER_SAMPLE * rays, |pass, first_row, size| {
        pass.with(inputs)
            .write(bind::AMBIENT, ambient.signal.image)
            .constants(&IndirectConstants { first_row, stride, rays, ao_radius })
            .trace_rays(&shaders::INDIRECT, size);
    });
    ambient
}
