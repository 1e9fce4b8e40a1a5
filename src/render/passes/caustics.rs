//! This frame's tile of the pattern that waves throw on the bed.

use glam::UVec2;

use crate::gpu::{Graph, ImageDesc};
use crate::render::context::{COLOUR, Context, or_blank};
use crate::render::shaders;

const SIZE: UVec2 = UVec2::splat(160);

pub fn prepare(graph: &mut Graph, context: &mut Context) {
    let tile = (context.features.water && context.settings.water.caustics).then(|| {
        let tile = graph.texture("caustic_tile", ImageDesc::target(COLOUR, SIZE).tiling());
        graph
            .pass("caustics")
            .with(&context.shared)
            .write("tile", tile)
            .dispatch(&shaders::CAUSTICS, SIZE);
        tile
    });
    context.shared.add("caustic_tile", or_blank(graph, tile, COLOUR));
}
