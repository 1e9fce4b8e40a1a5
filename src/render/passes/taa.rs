//! Temporal anti-aliasing and upscaling.

use super::compose::Composed;
use super::resample;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, TaaConstants, bind};

/// More would blur drifting clouds.
const FRAMES_AT_REST: f32 = 24.0;
const FRAMES_IN_MOTION: f32 = 6.0;

/// The radiance at the output's size.
pub fn resolve(
    graph: &mut Graph,
    context: &Context,
    Composed { radiance, motions }: Composed,
) -> ImageId {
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
        .with(&context.scene)
        .read(bind::RADIANCE, radiance)
        .read(bind::MOTIONS, motions)
        .read(bind::PREVIOUS, history.previous)
        .write(bind::RESOLVED, history.current)
        .constants(&TaaConstants {
            at_rest: FRAMES_AT_REST.min(memory),
            in_motion: FRAMES_IN_MOTION.min(memory),
            rejection: context.change.rejection.max(context.change.is_jolted.into()),
            anything_moves: (context.camera_moves() || context.change.instances_move).into(),
            camera_moves: context.camera_moves().into(),
        })
        .dispatch(&shaders::TAA, size);
    history.current
}
