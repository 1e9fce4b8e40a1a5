//! Plain stretching to the output's size.

use glam::UVec2;

use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, ResampleConstants};

pub fn stretch(graph: &mut Graph, context: &Context, source: ImageId) -> ImageId {
    side_by_side(graph, context, "upscale", &[source])
}

/// One picture whose equal columns come from each of `sources` in turn.
pub fn side_by_side(
    graph: &mut Graph,
    context: &Context,
    name: &str,
    sources: &[ImageId],
) -> ImageId {
    let size = context.frame.size;
    let target = graph.image(name, COLOUR, size);
    let edge = |index: usize| (size.x as usize * index / sources.len()) as i32;
    for (index, source) in sources.iter().enumerate() {
        let (first_column, end_column) = (edge(index), edge(index + 1));
        graph
            .pass(name)
            .read("source", *source)
            .write("target", target)
            .constants(&ResampleConstants { first_column, end_column })
            .dispatch(&shaders::RESAMPLE, UVec2::new((end_column - first_column) as u32, size.y));
    }
    target
}
