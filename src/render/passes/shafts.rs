//! Beams of sunlight under water.

use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders;

/// The radiance that beams add to the even glow of the water, and that shadows take from it.
pub fn trace(graph: &mut Graph, context: &Context) -> Option<ImageId> {
    (context.settings.water.shafts && context.is_under_water()).then(|| {
        let size = context.size.map(|side| side.div_ceil(3));
        let shafts = graph.image("shafts", COLOUR, size);
        graph
            .pass("shafts")
            .with(&context.shared)
            .write("shafts", shafts)
            .trace_rays(&shaders::SHAFTS, size);
        shafts
    })
}
