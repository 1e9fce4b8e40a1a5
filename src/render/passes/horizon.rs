//! Land and water beyond the chunks.

use super::inputs::Inputs;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, bind};
use crate::render::tiles::Tiles;

/// Radiance and distance for the pixels whose view left the chunks.
pub fn march(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    context.features.horizon.then(|| {
        let horizon = context.transient(graph, "horizon", COLOUR, 1);
        graph
            .pass("horizon")
            .with(inputs)
            .within(Tiles::Distance.coverage())
            .late()
            .write(bind::HORIZON, horizon)
            .dispatch(&shaders::HORIZON, context.size);
        horizon
    })
}
