//! SVGF (Schied et al. 2017): reproject, estimate variance, then filter à trous.
//!
//! It departs from the paper where voxels or measurements offered better:
//!
//! - **Planes replace depths and normals.** A tap counts if it lies on the same integer plane,
//!   which never fails with distance. Between axis-aligned normals, the paper's cosine to the
//!   power 128 is 1 or 0 anyway. Where blocks shrink below a pixel, nearby parallel planes count.
//! - **Each signal has its own history and width.** The sun is filtered as bare visibility, so
//!   only penumbrae are touched and a change of its colour shows at once.
//! - **Variance is that of the mean**, not of one sample, so the filter narrows as history grows
//!   and skips pixels that have settled. For the same reason no filtered light is fed back.
//! - **Edge weights are symmetric**, so fireflies are spread out and not darkened.
//! - **The host says when light changes** (`light_change.rs`), in place of temporal gradients.

use glam::UVec2;

use crate::gpu::{Graph, ImageId};
use crate::render::context::{Context, PACKED};
use crate::render::shaders::{self, AtrousConstants, ReprojectConstants, VarianceConstants};
use crate::render::signal::Kind;

/// Frames of history in motion, where each resampling blurs a little: few for sharp signals.
const SUN_IN_MOTION: f32 = 5.0;
const REFLECTION_IN_MOTION: f32 = 12.0;
const SOFT_IN_MOTION: f32 = 24.0;

/// A reflection is filtered across one more texel for each this much of roughness.
const ROUGHNESS_PER_TEXEL: f32 = 0.12;

/// What the frame before accumulated, if this frame will build on it.
pub fn last_history(graph: &Graph, context: &Context, kind: Kind) -> Option<ImageId> {
    let builds_on_it = kind.is_denoised(context.settings) && context.settings.denoise.temporal;
    graph.last_written(&history_name(kind)).filter(|_| builds_on_it)
}

fn history_name(kind: Kind) -> String {
    format!("history.{kind:?}")
}

pub fn clean(
    graph: &mut Graph,
    context: &Context,
    kind: Kind,
    noisy: ImageId,
    motions: ImageId,
) -> ImageId {
    if !kind.is_denoised(context.settings) {
        return noisy;
    }
    let (mut signal, size) = (noisy, kind.size(context));
    if context.settings.denoise.temporal {
        let history = graph.history(&history_name(kind), PACKED, size);
        graph
            .pass("reproject")
            .with(&context.shared)
            .read("noisy", noisy)
            .read("motions", motions)
            .read("previous", history.previous)
            .write("accumulated", history.current)
            .option("REFLECTS", kind == Kind::Reflection)
            .constants(&history_lengths(context, kind))
            .dispatch(&shaders::REPROJECT, size);
        signal = history.current;
    }
    filter(graph, context, kind, signal, size)
}

fn history_lengths(context: &Context, kind: Kind) -> ReprojectConstants {
    let (settings, change) = (&context.settings.denoise, context.change);
    let mut longest = settings.history_weight / (1.0 - settings.history_weight);
    // A moved shadow is found where it moved. Other light changes everywhere at once.
    if settings.adaptive && (kind != Kind::Sun || change.memory == 0.0) {
        longest = longest.min(change.memory);
    }
    let (in_motion, animated) = match kind {
        Kind::Sun => (SUN_IN_MOTION, 3.0),
        Kind::Reflection => (REFLECTION_IN_MOTION, 2.0),
        Kind::Ambient | Kind::Lamps => (SOFT_IN_MOTION, SOFT_IN_MOTION),
    };
    let unrest = if settings.adaptive && kind == Kind::Sun { change.unrest } else { 0.0 };
    // No plane tells when one reflected thing uncovers another.
    let uncovers = kind == Kind::Reflection && context.camera_moves();
    ReprojectConstants {
        stride: kind.stride(context) as i32,
        at_rest: longest,
        in_motion: longest.min(in_motion),
        animated: longest.min(animated),
        suspicion: if uncovers { 1.0 } else { unrest },
        unvouched: longest.min(1.0 / unrest),
    }
}

fn filter(
    graph: &mut Graph,
    context: &Context,
    kind: Kind,
    mut signal: ImageId,
    size: UVec2,
) -> ImageId {
    let settings = &context.settings.denoise;
    // A wide filter would only blur a penumbra or a reflection.
    let iterations = match kind {
        Kind::Sun => settings.iterations.div_ceil(3),
        Kind::Reflection => settings.iterations.min(3),
        Kind::Ambient | Kind::Lamps => settings.iterations,
    };
    let mut step = 0;
    let mut next_target = |graph: &mut Graph| {
        step += 1;
        graph.image(&format!("filtered.{kind:?}.{}", step % 2), PACKED, size)
    };
    if settings.variance {
        let estimated = next_target(graph);
        graph
            .pass("variance")
            .read("accumulated", signal)
            .write("estimated", estimated)
            .option("RADIUS", settings.spatial_variance_radius)
            .constants(&VarianceConstants {
                spatial_frames: settings.spatial_variance_frames as f32,
            })
            .dispatch(&shaders::VARIANCE, size);
        signal = estimated;
    }
    for iteration in 0..iterations {
        let filtered = next_target(graph);
        let constants = AtrousConstants {
            spacing: 1 << iteration,
            edge_tolerance: if settings.variance { settings.edge_tolerance } else { 0.0 },
            skip_below: settings.skip_below,
            least_roughness: if kind == Kind::Reflection {
                ROUGHNESS_PER_TEXEL * (1 << iteration) as f32
            } else {
                0.0
            },
            keep_detail: f32::from(kind == Kind::Ambient && iteration > 0),
        };
        graph
            .pass(&format!("atrous.{iteration}"))
            .read("source", signal)
            .write("filtered", filtered)
            .option("RADIUS", settings.kernel_radius)
            .constants(&constants)
            .dispatch(&shaders::ATROUS, size);
        signal = filtered;
    }
    signal
}

/// Returns the sun's signal, or adds its light to the ambient one, to be filtered as one.
pub fn merge_unless_separate(
    graph: &mut Graph,
    context: &Context,
    sun: ImageId,
    ambient: ImageId,
) -> Option<ImageId> {
    if context.settings.denoise.separate || !context.settings.indirect.enabled {
        return Some(sun);
    }
    graph
        .pass("merge")
        .with(&context.shared)
        .read("sun_signal", sun)
        .write("merged", ambient)
        .dispatch(&shaders::MERGE, context.size);
    None
}
