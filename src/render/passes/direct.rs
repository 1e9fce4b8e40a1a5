//! Shadow rays towards the sun.

use super::inputs::Inputs;
use crate::gpu::Graph;
use crate::render::context::Context;
use crate::render::shaders::{self, DirectConstants, bind};
use crate::render::signal::{Sampling, Signal};
use crate::settings::ShadowMode;

/// A penumbra of up to this many pixels is left to anti-aliasing.
const HARD_WIDTH: f32 = 2.5;

/// Accumulates a sample of the sun's visibility for each listed pixel.
pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs, sun: Sampling) -> Signal {
    let (settings, change) = (context.settings, context.change);
    let rays = if settings.shadows.mode == ShadowMode::Soft { settings.shadows.rays } else { 1 };
    let expects_change = (settings.denoise.adaptive
        && (change.rejection > 0.0 || change.scene.has_abrupt_instance))
        .into();
    let cells_change = (settings.denoise.adaptive && change.scene.cells_change).into();
    let shadows = graph.kept_buffer(&context.name(bind::MOVING_SHADOWS.0));
    let hard_width = if context.frame.is_jittered() { HARD_WIDTH } else { 0.0 };
    sun.rays.trace(graph, "direct", rays, |pass, first_row, size| {
        pass.with(inputs)
            .read(bind::MOVING_SHADOWS, shadows)
            .write(bind::VISIBILITY, sun.signal.image)
            .constants(&DirectConstants {
                first_row,
                rays,
                expects_change,
                cells_change,
                hard_width,
            })
            .trace_rays(&shaders::DIRECT, size);
    });
    sun.signal
}
