//! Debug views: one quantity of the frame in place of the picture.

use super::compose::Lighting;
use super::inputs::Inputs;
use crate::View;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{Context, DISPLAY, EXACT, Output};
use crate::render::shaders::{self, DebugConstants, bind};

pub fn draw(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    lighting: &Lighting,
    horizon: Option<ImageId>,
) -> Output {
    let linear = graph.image("debug_values", EXACT, context.size);
    let output = Output { linear, display: graph.image("display", DISPLAY, context.size) };
    show(graph, context, inputs, (lighting, horizon), context.frame.view, output);
    output
}

/// The plain values of a view, in an image named after it.
pub fn values(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    lighting: &Lighting,
    horizon: Option<ImageId>,
    view: View,
) -> ImageId {
    let linear = graph.image(&context.name(view.name()), EXACT, context.size);
    let display = context.transient(graph, "unshown", DISPLAY, 1);
    show(graph, context, inputs, (lighting, horizon), view, Output { linear, display });
    linear
}

fn show(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    (lighting, horizon): (&Lighting, Option<ImageId>),
    view: View,
    output: Output,
) {
    let (bindings, signals) = lighting.bind(graph, context, inputs, horizon);
    graph
        .pass("debug_view")
        .with(&bindings)
        .write(bind::VALUES, output.linear)
        .write(bind::DISPLAY, output.display)
        .write(bind::LAST_SURFACES, inputs.gbuffer.last_surfaces.current)
        .constants(&DebugConstants { signals, view: view as u32 })
        .dispatch(&shaders::DEBUG_VIEW, context.size);
}
