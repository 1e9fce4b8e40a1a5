//! Light shafts under water.

use super::inputs::Inputs;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, strided};
use crate::render::shaders::{self, SHAFT_STRIDE, ShaftConstants, bind};

/// Shafts drift and lie at all depths, so a longer history would smear them.
const MAX_FRAMES: f32 = 10.0;
const MAX_FRAMES_IN_MOTION: f32 = 1.0;

/// The factor by which waves and shadows change the in-scattering of evenly lit water.
pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    (context.settings.water.shafts && context.is_under_water()).then(|| {
        let shafts =
            graph.history("history.shafts", COLOUR, strided(context.allocated_size, SHAFT_STRIDE));
        let most = if context.camera_moves() { MAX_FRAMES_IN_MOTION } else { MAX_FRAMES };
        let frames = context.change.history_frames.min(most);
        graph
            .pass("shafts")
            .with(inputs)
            .rays_each(6)
            .read(bind::PREVIOUS_SHAFTS, shafts.previous)
            .write(bind::SHAFTS, shafts.current)
            .constants(&ShaftConstants { history_weight: frames / (frames + 1.0) })
            .trace_rays(&shaders::SHAFTS, context.texels(SHAFT_STRIDE));
        shafts.current
    })
}

/// Scales the water's glow in `radiance` by `shafts`.
pub fn apply(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    shafts: ImageId,
    radiance: ImageId,
) {
    graph
        .pass("shafts.apply")
        .with(inputs)
        .read(bind::SHAFTS, shafts)
        .write(bind::RADIANCE, radiance)
        .dispatch(&shaders::APPLY_SHAFTS, context.size);
}
