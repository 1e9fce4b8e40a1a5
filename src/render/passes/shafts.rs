//! Beams of sunlight under water.

use super::inputs::Inputs;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, strided};
use crate::render::shaders::{self, ShaftConstants, bind};

/// Beams drift, and lie at all distances, so a longer history would smear them.
const MOST_FRAMES: f32 = 5.0;

/// The factor by which beams and shadows change the sun's even glow in the water.
pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    (context.settings.water.shafts && context.is_under_water()).then(|| {
        let shafts = graph.history("history.shafts", COLOUR, strided(context.room, 3));
        let frames = context.change.memory.min(MOST_FRAMES);
        graph
            .pass("shafts")
            .with(inputs)
            .rays_each(4)
            .read(bind::PREVIOUS_SHAFTS, shafts.previous)
            .write(bind::SHAFTS, shafts.current)
            .constants(&ShaftConstants { kept: frames / (frames + 1.0) })
            .trace_rays(&shaders::SHAFTS, context.texels(3));
        shafts.current
    })
}
