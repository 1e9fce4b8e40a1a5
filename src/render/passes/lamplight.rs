//! Direct light from glowing blocks and instances.

use super::inputs::Inputs;
use super::lamp_visibility;
use crate::gpu::Graph;
use crate::render::context::Context;
use crate::render::shaders::{self, LamplightConstants, bind};
use crate::render::signal::{Sampling, Signal};

pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs, lamps: Sampling) -> Signal {
    let settings = &context.settings.lamps;
    let (stride, rays, candidates) = (context.stride() as i32, settings.rays, settings.candidates);
    let counts = lamp_visibility::counts(graph, context);
    lamps.rays.trace(graph, "lamps", rays, |pass, first_row, size| {
        pass.with(inputs)
            .write(bind::LAMPLIGHT, lamps.signal.image)
            .write(bind::LAMP_COUNTS, counts)
            .constants(&LamplightConstants { first_row, stride, rays, candidates })
            .trace_rays(&shaders::LAMPLIGHT, size);
    });
    lamps.signal
}
