//! This frame's tile of the caustics that waves project on the bed.

use glam::UVec2;

use crate::gpu::{Graph, ImageDesc, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, bind};

const SIZE: UVec2 = UVec2::splat(160);

pub fn draw(graph: &mut Graph, context: &Context) -> Option<ImageId> {
    (context.features.water && context.settings.water.caustics).then(|| {
        let tile = graph.texture("caustic_tile", ImageDesc::target(COLOUR, SIZE).tiling());
        graph
            .pass("caustics")
            .with(&context.scene)
            .write(bind::TILE, tile)
            .dispatch(&shaders::CAUSTICS, SIZE);
        tile
    })
}
