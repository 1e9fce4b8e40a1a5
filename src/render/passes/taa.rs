//! Temporal anti-aliasing and upscaling.

use super::compose::Composed;
use super::resample;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, TaaConstants, bind};

const FRAMES_AT_REST: f32 = 32.0;
const FRAMES_IN_MOTION: f32 = 4.0;
/// A cloud's pixel is marched only in every fourth frame.
const FRAMES_OF_CLOUDS: f32 = 12.0;
/// More would smear what moves: figures, their shadows and waves. When frames are few, each step is
/// long, so the time is limited too.
const FRAMES_ANIMATED: f32 = 2.0;
const SECONDS_ANIMATED: f32 = 1.0 / 15.0;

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
    let history = graph.history(&format!("history.{}taa", context.scope), COLOUR, size);
    let history_frames = context.change.history_frames;
    // An edit may open or close a beam anywhere in the picture.
    let scene = context.change.scene;
    let is_abrupt = scene.has_abrupt_instance || scene.is_edited && context.air.is_traced;
    graph
        .pass("taa")
        .with(&context.scene)
        .read(bind::RADIANCE, radiance)
        .read(bind::MOTIONS, motions)
        .read(bind::PREVIOUS, history.previous)
        .write(bind::RESOLVED, history.current)
        .constants(&TaaConstants {
            frames_at_rest: FRAMES_AT_REST.min(history_frames),
            frames_in_motion: FRAMES_IN_MOTION.min(history_frames),
            frames_of_clouds: FRAMES_OF_CLOUDS.min(history_frames),
            frames_if_animated: FRAMES_ANIMATED
                .min(SECONDS_ANIMATED / context.frame_seconds())
                .min(history_frames),
            rejection: context.change.rejection.max(is_abrupt.into()),
            anything_moves: (context.camera_moves() || scene.instances_move).into(),
            camera_moves: context.camera_moves().into(),
        })
        .dispatch(&shaders::TAA, size);
    history.current
}
