//! The clouds that the camera sees directly.

use super::inputs::Inputs;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, CloudConstants, bind};
use crate::render::tiles::Tiles;

/// Their radiance, and in alpha the share of the sky that they let through.
pub fn march(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    let settings = &context.settings.clouds;
    (settings.enabled && context.features.atmosphere).then(|| {
        let size = context.texels(2);
        let clouds = context.transient(graph, "clouds", COLOUR, 2);
        graph
            .pass("clouds")
            .with(inputs)
            .late()
            .within(Tiles::Distance.coverage())
            .write(bind::CLOUDS, clouds)
            .constants(&CloudConstants { steps: settings.steps })
            .dispatch(&shaders::CLOUDS, size);
        clouds
    })
}
