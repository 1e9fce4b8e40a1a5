//! Land and water beyond the chunks.

use super::gbuffer::GBuffer;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders;

/// Radiance and distance for the pixels whose view left the chunks. Corrects their motion too.
pub fn march(graph: &mut Graph, context: &Context, gbuffer: &GBuffer) -> Option<ImageId> {
    context.features.horizon.then(|| {
        let horizon = graph.image("horizon", COLOUR, context.size);
        graph
            .pass("horizon")
            .with(&context.shared)
            .write("horizon", horizon)
            .write("far_motions", gbuffer.motions)
            .dispatch(&shaders::HORIZON, context.size);
        horizon
    })
}
