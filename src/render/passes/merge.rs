//! Sunlight and indirect light as one signal, as SVGF itself has them.

use super::inputs::Inputs;
use super::reproject::{self, HistoryUse};
use crate::gpu::Graph;
use crate::render::context::Context;
use crate::render::shaders::{self, bind};
use crate::render::signal::{Kind, Signal};

/// `sun` and `ambient` hold this frame's samples alone.
pub fn add(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    sun: Signal,
    ambient: Signal,
    history_use: HistoryUse,
) -> Signal {
    let scope = if history_use == HistoryUse::Used { "merged." } else { "raw.merged." };
    let merged = reproject::start_signal(
        graph,
        &Context { scope, ..context.clone() },
        inputs,
        Kind::Ambient,
        history_use,
    )
    .signal;
    graph
        .pass("merge")
        .with(inputs)
        .within(Kind::Ambient.tiles().coverage())
        .read(bind::SUN_SIGNAL, sun.image)
        .read(bind::AMBIENT_SIGNAL, ambient.image)
        .write(bind::MERGED, merged.image)
        .dispatch(&shaders::MERGE, context.size);
    merged
}
