//! One quantity of the frame in place of the picture.

use super::compose::Lighting;
use crate::gpu::Graph;
use crate::render::context::{Context, DISPLAY, EXACT};
use crate::render::frame::Output;
use crate::render::shaders::{self, DebugConstants};

pub fn draw(graph: &mut Graph, context: &Context, lighting: &Lighting) -> Output {
    let (bindings, signals) = lighting.bind(graph, context);
    let linear = graph.image("debug_values", EXACT, context.size);
    let display = graph.image("display", DISPLAY, context.size);
    graph
        .pass("compose")
        .with(&bindings)
        .write("values", linear)
        .write("display", display)
        .constants(&DebugConstants { signals, view: context.frame.view as u32 })
        .dispatch(&shaders::DEBUG_VIEW, context.size);
    Output { linear, display }
}
