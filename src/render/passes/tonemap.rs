//! From radiance to the screen.

use crate::gpu::{BufferId, Graph, ImageId};
use crate::render::context::{COLOUR, Context, DISPLAY, or_blank};
use crate::render::shaders::{self, TonemapConstants, bind};

pub fn apply(
    graph: &mut Graph,
    context: &Context,
    radiance: ImageId,
    exposure: BufferId,
    bloom: Option<ImageId>,
) -> ImageId {
    let (settings, size) = (context.settings, context.frame.size);
    let constants = TonemapConstants {
        stops: settings.exposure.compensation,
        metered: f32::from(settings.exposure.auto),
        bloom_strength: bloom.map_or(0.0, |_| settings.bloom.strength),
    };
    let bloom = or_blank(graph, bloom, COLOUR);
    let display = graph.image("display", DISPLAY, size);
    graph
        .pass("tonemap")
        .with(&context.scene)
        .read(bind::RADIANCE, radiance)
        .read(bind::EXPOSURE, exposure)
        .read(bind::BLOOM, bloom)
        .write(bind::DISPLAY, display)
        .constants(&constants)
        .dispatch(&shaders::TONEMAP, size);
    display
}
