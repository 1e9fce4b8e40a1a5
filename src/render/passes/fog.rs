//! What lies between the eye and the first hit.

use super::compose::Composed;
use super::inputs::Inputs;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, or_blank};
use crate::render::shaders::{self, FogConstants, bind};
use crate::render::tiles::Tiles;

pub fn apply(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    composed: Composed,
    shafts: Option<ImageId>,
) -> Composed {
    let in_fog =
        context.settings.fog.enabled && context.features.atmosphere && !context.is_under_water();
    if !in_fog && shafts.is_none() {
        return composed;
    }
    let (constants, coverage) = (
        FogConstants { has_shafts: shafts.is_some().into() },
        in_fog.then(|| Tiles::Fog.coverage()),
    );
    let shafts = or_blank(graph, shafts, COLOUR);
    graph
        .pass("fog")
        .with(inputs)
        .within(coverage)
        .read(bind::SHAFTS, shafts)
        .write(bind::RADIANCE, composed.radiance)
        .constants(&constants)
        .dispatch(&shaders::FOG, context.size);
    composed
}
