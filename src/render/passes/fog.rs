//! Light in the air near the eye: a coarse volume along the view, lit by shadow rays and reprojected.

use super::inputs::Inputs;
use crate::View;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, strided};
use crate::render::shaders::{self, AccumulateAirConstants, SLICES_ACROSS, bind};

/// Pixels across a column of froxels.
const COLUMN_PIXELS: u32 = 10;
/// A froxel is lit in one frame of four, and `history_frames` counts a frame as less than 1.
const SAMPLES_PER_FRAME: f32 = 1.0 / 3.0;
const MAX_SAMPLES: f32 = 32.0;
/// Each reprojection blurs a little, and what moves must leave no trail.
const MAX_SAMPLES_IN_MOTION: f32 = 2.5;

/// The light and the opacity of the air up to each slice, for `air_before` to read.
pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<ImageId> {
    if !context.air.is_traced || context.frame.view != View::Final {
        return None;
    }
    let sampled = strided(context.allocated_size, 2 * COLUMN_PIXELS) * SLICES_ACROSS;
    let samples = graph.transient("fog.samples", COLOUR, sampled);
    graph
        .pass("fog")
        .with(inputs)
        .rays_each(3)
        .write(bind::SAMPLES, samples)
        .trace_rays(&shaders::SAMPLE_AIR, sampled);

    let (size, columns) = (2 * sampled, 2 * sampled / SLICES_ACROSS);
    let history = graph.history_in_place("history.fog", COLOUR, size);
    let is_kept = !graph.is_new(history.previous) && graph.size_of(history.previous) == Some(size);
    let blend = if is_kept { 1.0 / (1.0 + samples_to_keep(context)) } else { 1.0 };
    let [accumulated, integrated] =
        ["fog.accumulated", "fog.integrated"].map(|name| graph.transient(name, COLOUR, size));
    graph
        .pass("fog.accumulate")
        .with(inputs)
        .read(bind::SAMPLES, samples)
        .read(bind::BOXES, context.boxes.buffer)
        .read(bind::PREVIOUS, history.previous)
        .write(bind::ACCUMULATED, accumulated)
        .constants(&AccumulateAirConstants {
            blend,
            camera_moves: context.camera_moves().into(),
            has_changes: inputs.changes.is_some().into(),
            first_box: context.boxes.moved,
            end_box: if context.change.scene.is_edited { context.boxes.changed } else { 0 },
        })
        .dispatch(&shaders::ACCUMULATE_AIR, columns);
    graph
        .pass("fog.integrate")
        .late()
        .with(&context.scene)
        .read(bind::ACCUMULATED, accumulated)
        .write(bind::HISTORY, history.current)
        .write(bind::INTEGRATED, integrated)
        .dispatch(&shaders::INTEGRATE_AIR, columns);
    Some(integrated)
}

fn samples_to_keep(context: &Context) -> f32 {
    let change = context.change;
    let moves = context.camera_moves() || change.scene.lamps_move || change.scene.cells_change;
    let most = if moves { MAX_SAMPLES_IN_MOTION } else { MAX_SAMPLES };
    // An edit need not touch any beam, so it leaves some history.
    let frames = change.history_frames.min(change.undisturbed_frames + 1.0 / SAMPLES_PER_FRAME);
    (SAMPLES_PER_FRAME * frames).min(most)
}
