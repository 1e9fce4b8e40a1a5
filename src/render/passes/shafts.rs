//! Beams of sunlight under water.

use super::inputs::Inputs;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, bind};

/// The radiance that beams add to the even glow of the water, and that shadows take from it.
pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    (context.settings.water.shafts && context.is_under_water()).then(|| {
        let size = context.texels(3);
        let shafts = context.transient(graph, "shafts", COLOUR, 3);
        graph
            .pass("shafts")
            .with(inputs)
            .late()
            .rays_each(4)
            .write(bind::SHAFTS, shafts)
            .trace_rays(&shaders::SHAFTS, size);
        shafts
    })
}
