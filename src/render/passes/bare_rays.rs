//! The benchmark's lower bound for each ray pass: the same rays, traced without any shading.

use super::inputs::Inputs;
use crate::gpu::Graph;
use crate::render::context::{Context, EXACT};
use crate::render::shaders::{self, BareConstants, bind};

/// The passes that have such a twin, in the order of the shader's `BARE_` constants.
pub const PASSES: [&str; 4] = ["gbuffer", "direct", "indirect", "ao"];

/// Each is timed as `bare_PASS`, and leaves its count of rays in the red of an image of that name.
pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs) {
    for (kind, pass) in (0..).zip(PASSES).filter(|_| context.frame.bare) {
        let stride = if kind >= shaders::BARE_BOUNCE { context.stride() } else { 1 };
        let (name, size) = (format!("bare_{pass}"), context.texels(stride));
        let tallies = graph.image(&name, EXACT, size);
        graph
            .pass(&name)
            .with(inputs)
            .write(bind::TALLIES, tallies)
            .constants(&BareConstants {
                kind,
                stride: stride as i32,
                ao_radius: context.settings.ao.radius,
            })
            .trace_rays(&shaders::BARE_RAYS, size);
    }
}
