//! Bilinear scaling to the output's size.

use glam::UVec2;

use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, ResampleConstants, bind};

pub fn stretch(graph: &mut Graph, context: &Context, source: ImageId) -> ImageId {
    side_by_side(graph, context, "upscale", &[(source, context.size)])
}

/// Splits the picture into equal columns, each from one of `sources`, which come with their valid
/// size.
pub fn side_by_side(
    graph: &mut Graph,
    context: &Context,
    name: &str,
    sources: &[(ImageId, UVec2)],
) -> ImageId {
    let size = context.frame.size;
    let target = graph.image(&context.name(name), COLOUR, size);
    let edge = |index: usize| (size.x as usize * index / sources.len()) as i32;
    for (index, (source, drawn)) in sources.iter().enumerate() {
        let (first_column, end_column) = (edge(index), edge(index + 1));
        graph
            .pass(name)
            .read(bind::SOURCE, *source)
            .write(bind::TARGET, target)
            .constants(&ResampleConstants { first_column, end_column, size: drawn.as_ivec2() })
            .dispatch(&shaders::RESAMPLE, UVec2::new((end_column - first_column) as u32, size.y));
    }
    target
}
