//! Rasterises the bounding boxes of what has changed, as the eye and as the sun see them.

use glam::UVec2;

use crate::gpu::{BindingName, BufferId, Graph, Shader};
use crate::render::context::{Context, strided};
use crate::render::shaders::{self, BOX_DEPTH_PIXELS, BoxConstants, SHADOW_MAP_SIDE, bind};
use crate::render::tiles;

/// Keeps a dispatch within the workgroup count that every device allows along one axis.
const BOXES_PER_ROW: u32 = 1 << 12;

/// The depth of the first `count` boxes, as `gbuffer/box_depth.glsl` describes it.
pub fn draw_depth(graph: &mut Graph, context: &Context, count: u32) -> BufferId {
    if context.boxes.all == 0 {
        return graph.kept_buffer("no_box_depth");
    }
    let words = 2 * strided(context.allocated_size, BOX_DEPTH_PIXELS).element_product();
    draw(graph, context, "boxes.view", &shaders::DRAW_BOX_DEPTH, (bind::BOX_DEPTH, words), count)
}

/// The shadows of the boxes that have moved or changed, as `light/moving_shadows.glsl` describes them.
pub fn draw_shadows(graph: &mut Graph, context: &Context) -> BufferId {
    let map = (bind::MOVING_SHADOWS, SHADOW_MAP_SIDE.pow(2) / u32::BITS);
    draw(graph, context, "boxes.shadows", &shaders::MAP_MOVING_SHADOWS, map, context.boxes.changed)
}

fn draw(
    graph: &mut Graph,
    context: &Context,
    pass: &str,
    shader: &'static Shader,
    (name, words): (BindingName, u32),
    count: u32,
) -> BufferId {
    let map = tiles::zeroed(graph, &context.name(name.0), words);
    if count > 0 {
        let groups = UVec2::new(count.min(BOXES_PER_ROW), count.div_ceil(BOXES_PER_ROW));
        graph
            .pass(pass)
            .with(&context.scene)
            .read(bind::BOXES, context.boxes.buffer)
            .write(name, map)
            .constants(&BoxConstants { count })
            .dispatch(shader, groups * UVec2::from(shader.group));
    }
    map
}
