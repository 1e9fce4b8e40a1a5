//! The clouds that the camera sees directly.

use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, CloudConstants};

/// Their radiance, and in alpha the share of the sky that they let through.
pub fn march(graph: &mut Graph, context: &Context) -> Option<ImageId> {
    let settings = &context.settings.clouds;
    (settings.enabled && context.features.atmosphere).then(|| {
        let size = context.size.map(|side| side.div_ceil(2));
        let clouds = graph.image("clouds", COLOUR, size);
        graph
            .pass("clouds")
            .with(&context.shared)
            .write("clouds", clouds)
            .constants(&CloudConstants { steps: settings.steps })
            .dispatch(&shaders::CLOUDS, size);
        clouds
    })
}
