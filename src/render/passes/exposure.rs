//! Automatic exposure.

use glam::UVec2;

use crate::gpu::{BufferId, Graph, ImageId};
use crate::render::context::Context;
use crate::render::shaders::{self, Exposure, ExposureConstants, bind};

/// The time constant of adaptation, in seconds. A longer one lags behind a flight. It is the same
/// both ways, since adapting faster to brightness would darken a scene among lamps.
const ADAPTATION_TIME: f32 = 0.15;

/// In the first frames the light is still converging, so exposure follows it at once.
const FIRST_FRAMES: u32 = 8;

pub fn meter(graph: &mut Graph, context: &Context, radiance: ImageId) -> BufferId {
    let exposure = graph.buffer("history.exposure", size_of::<Exposure>() as u64);
    if !context.settings.exposure.auto || context.frame.tile.is_some() {
        return exposure;
    }
    let at_once =
        graph.is_new(exposure) || context.index < FIRST_FRAMES || context.frame.is_reference();
    let adaptation =
        if at_once { 1.0 } else { 1.0 - (-context.frame_seconds() / ADAPTATION_TIME).exp() };
    adapt(graph, "exposure", radiance, exposure, adaptation);
    exposure
}

/// Moves `exposure` by the share `adaptation` towards that which suits `radiance`.
pub fn adapt(
    graph: &mut Graph,
    pass: &str,
    radiance: ImageId,
    exposure: BufferId,
    adaptation: f32,
) {
    graph
        .pass(pass)
        .read(bind::RADIANCE, radiance)
        .write(bind::EXPOSURE, exposure)
        .constants(&ExposureConstants { adaptation })
        .dispatch(&shaders::EXPOSURE, UVec2::ONE);
}
