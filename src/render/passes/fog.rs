//! What lies between the eye and the first hit.

use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, or_blank};
use crate::render::shaders::{self, FogConstants};

pub fn apply(graph: &mut Graph, context: &Context, radiance: ImageId, shafts: Option<ImageId>) {
    let in_fog =
        context.settings.fog.enabled && context.features.atmosphere && !context.is_under_water();
    if !in_fog && shafts.is_none() {
        return;
    }
    let constants = FogConstants { has_shafts: shafts.is_some().into() };
    let shafts = or_blank(graph, shafts, COLOUR);
    graph
        .pass("fog")
        .with(&context.shared)
        .read("shafts", shafts)
        .write("radiance", radiance)
        .constants(&constants)
        .dispatch(&shaders::FOG, context.size);
}
