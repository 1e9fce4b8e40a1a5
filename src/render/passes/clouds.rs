//! The clouds that the camera sees, directly and reflected in waves.

use glam::UVec2;

use super::inputs::Inputs;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, strided};
use crate::render::shaders::{self, CLOUD_MAP_SIDE, CloudConstants, bind};
use crate::render::tiles::Tiles;

/// Calmer water reflects the clouds more sharply than their map resolves, so it marches them.
const CALM_WAVES: f32 = 0.3;

/// Their radiance, with their transmittance in alpha, for one pixel in four.
pub fn march(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    context.has_clouds().then(|| {
        let size = context.texels(2) + 1;
        let clouds = graph.transient(
            &context.name("clouds"),
            COLOUR,
            strided(context.allocated_size, 2) + 1,
        );
        graph
            .pass("clouds")
            .with(inputs)
            .late()
            .within(Tiles::Miss.coverage())
            .write(bind::CLOUDS, clouds)
            .constants(&CloudConstants { steps: context.settings.clouds.steps })
            .dispatch(&shaders::CLOUDS, size);
        clouds
    })
}

/// The same for all directions, as a coarse map for reflections in waves. `None` without such
/// waves.
pub fn map(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    let is_wavy = context.features.water && context.settings.water.waves > CALM_WAVES;
    (is_wavy && context.has_clouds()).then(|| {
        let size = UVec2::splat(CLOUD_MAP_SIDE);
        let map = graph.transient(&context.name("cloud_map"), COLOUR, size);
        graph
            .pass("clouds.map")
            .with(inputs)
            .write(bind::CLOUD_MAP, map)
            .dispatch(&shaders::MAP_CLOUDS, size);
        map
    })
}
