//! Land and water beyond the chunks.

use super::inputs::Inputs;
use crate::Projection;
use crate::gpu::{Format, Graph, ImageId};
use crate::render::context::{COLOUR, Context, or_placeholder, strided};
use crate::render::shaders::{self, BEAM_SPACING, HorizonConstants, bind};
use crate::render::tiles::Tiles;

/// Radiance and distance for the pixels whose ray has left the chunks.
pub fn march(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    context.features.horizon.then(|| {
        let has_beams = context.frame.subsamples()
            && context.frame.camera.projection == Projection::Perspective;
        let beams = has_beams.then(|| march_beams(graph, context, inputs));
        let beams = or_placeholder(graph, beams, Format::R32_SFLOAT);
        let horizon = context.transient(graph, "horizon", COLOUR, 1);
        graph
            .pass("horizon")
            .with(inputs)
            .within(Tiles::Miss.coverage())
            .late()
            .read(bind::BEAMS, beams)
            .write(bind::HORIZON, horizon)
            .constants(&HorizonConstants { has_beams: has_beams.into() })
            .dispatch(&shaders::HORIZON, context.size);
        horizon
    })
}

fn march_beams(graph: &mut Graph, context: &Context, inputs: &Inputs) -> ImageId {
    let texels = |size| strided(size, BEAM_SPACING) + 1;
    let beams =
        graph.transient(&context.name("beams"), Format::R32_SFLOAT, texels(context.allocated_size));
    graph
        .pass("horizon.beams")
        .with(inputs)
        .write(bind::BEAMS, beams)
        .dispatch(&shaders::HORIZON_BEAMS, texels(context.size));
    beams
}
