//! Learning which lamps are hidden from where. `light/lamp_visibility.glsl` explains it.

use glam::UVec2;

use super::inputs::Inputs;
use super::paths::Paths;
use crate::gpu::{BufferId, Graph};
use crate::render::context::Context;
use crate::render::shaders::{
    self, BRANCH_SLOTS, CACHE_PATH_LENGTH, TestLampConstants, ZONE_SLOTS, bind,
};

const SLOTS: u32 = BRANCH_SLOTS + ZONE_SLOTS;

/// The table that this frame samples lamps by.
pub fn of_this_frame(graph: &mut Graph, context: &Context) -> BufferId {
    table(graph, context, &format!("history.lamp_visibility.{}", context.index % 2))
}

/// The one before, which replayed paths need. [`learn`] then overwrites it for the next frame.
pub fn of_previous_frame(graph: &mut Graph, context: &Context) -> BufferId {
    table(graph, context, &format!("history.lamp_visibility.{}", 1 - context.index % 2))
}

/// Where this frame's rays are counted.
pub fn counts(graph: &mut Graph, context: &Context) -> BufferId {
    table(graph, context, "history.lamp_counts")
}

/// Tests the lamps from the vertices of `paths`. Nothing in this frame waits for that.
pub fn learn(graph: &mut Graph, context: &Context, inputs: &Inputs, paths: Paths) {
    if !context.has_lamps {
        return;
    }
    let (records, counts) = (paths.records(graph), counts(graph, context));
    let learned = of_previous_frame(graph, context);
    graph
        .pass("lamps.test")
        .with(inputs)
        .late()
        .with(&records)
        .write(bind::LAMP_COUNTS, counts)
        .constants(&TestLampConstants { paths: paths.grid.as_ivec2() })
        .trace_rays(&shaders::TEST_LAMPS, paths.grid * UVec2::new(CACHE_PATH_LENGTH, 1));
    graph
        .pass("lamps.learn")
        .late()
        .with(&context.scene)
        .write(bind::LAMP_COUNTS, counts)
        .write(bind::LEARNED_VISIBILITY, learned)
        .dispatch(&shaders::LEARN_VISIBILITY, UVec2::new(SLOTS, 1));
}

fn table(graph: &mut Graph, context: &Context, name: &str) -> BufferId {
    match context.has_lamps {
        true => graph.buffer(name, 8 * u64::from(SLOTS)),
        // Under a name of its own, so that the real one is freed.
        false => graph.buffer(&format!("{name}.blank"), 0),
    }
}
