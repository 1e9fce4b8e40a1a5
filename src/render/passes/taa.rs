//! Temporal anti-aliasing and upscaling.

use super::resample;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, TaaConstants};

/// More would blur drifting clouds.
const FRAMES_AT_REST: f32 = 24.0;
const FRAMES_IN_MOTION: f32 = 6.0;

/// The radiance at the output's size.
pub fn resolve(graph: &mut Graph, context: &Context, radiance: ImageId) -> ImageId {
    let size = context.frame.size;
    if !context.settings.taa.enabled {
        return if size == context.size {
            radiance
        } else {
            resample::stretch(graph, context, radiance)
        };
    }
    let history = graph.history("history.taa", COLOUR, size);
    let memory = context.change.memory;
    graph
        .pass("taa")
        .with(&context.shared)
        .read("radiance", radiance)
        .read("previous", history.previous)
        .write("resolved", history.current)
        .constants(&TaaConstants {
            at_rest: FRAMES_AT_REST.min(memory),
            in_motion: FRAMES_IN_MOTION.min(memory),
            suspicion: context.change.unrest,
            camera_moves: context.camera_moves().into(),
        })
        .dispatch(&shaders::TAA, size);
    history.current
}
