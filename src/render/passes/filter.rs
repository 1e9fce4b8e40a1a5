//! SVGF (Schied et al. 2017): reproject (`reproject.rs`), estimate variance, then filter à trous.
//!
//! It departs from the paper where voxels or measurements offered better:
//!
//! - **Surface ids replace depths and normals.** A tap counts if it lies on the same integer plane,
//!   which never fails with distance. Between axis-aligned normals, the paper's cosine to the
//!   power 128 is 1 or 0 anyway. Where blocks shrink below a pixel, nearby parallel planes count,
//!   and on a sphere, nearby normals.
//! - **Each signal has its own history and width.** The sun is filtered as bare visibility, so
//!   only penumbrae are touched and a change of its colour shows at once.
//! - **History is reprojected before the rays**, which it steers (adaptive sampling). They add
//!   their samples to it themselves, so there is no noisy image.
//! - **Variance is that of the mean**, not of one sample, so the filter narrows as history grows
//!   and skips pixels that have settled. For the same reason no filtered light is fed back.
//! - **Edge weights are symmetric**, so fireflies are spread out and not darkened.
//! - **History is cut where light has changed.** The host reports cuts and daylight
//!   (`light_change.rs`), replayed paths measure edits (`gradients.rs`), and a ray reports hitting
//!   something that moves.

use super::reproject::is_adaptive;
use crate::gpu::{Bindings, Graph, ImageId};
use crate::render::context::{Context, FOUR_WORDS, or_placeholder};
use crate::render::shaders::{
    self, Atrous, AtrousConstants, RowMomentConstants, VarianceConstants, bind,
};
use crate::render::signal::{Kind, Signal};

/// Estimates variance and runs the à-trous passes. For the sun and reflections it leaves out the
/// [`last_iteration`].
pub fn denoise(graph: &mut Graph, context: &Context, signal: Signal) -> Signal {
    let kind = signal.kind;
    if !kind.is_denoised(context.settings) {
        return signal;
    }
    let mut shared = context.scene.clone();
    shared.add(bind::TILES, signal.tiles);

    let mut image = estimate_variance(graph, context, &shared, signal);
    let stride = kind.stride(context);
    let shader = match kind {
        Kind::Sun => &shaders::ATROUS_SUN,
        Kind::Reflection => &shaders::ATROUS_REFLECTION,
        Kind::Ambient => &shaders::ATROUS_AMBIENT,
        Kind::Lamps => &shaders::ATROUS_LAMPS,
    };
    let passes = kind.iterations(context.settings).saturating_sub(kind.is_full_rate().into());
    for iteration in 0..passes {
        let spare = signal.history.filter(|_| kind == Kind::Reflection && iteration + 1 == passes);
        let filtered = spare
            .unwrap_or_else(|| kind.transient(graph, context, &format!("filtered.{iteration}")));
        graph
            .pass(&format!("atrous.{iteration}"))
            .with(&shared)
            .within(kind.tiles().coverage())
            .late_if(kind == Kind::Reflection)
            .read(bind::SOURCE, image)
            .write(bind::FILTERED, filtered)
            .constants(&AtrousConstants {
                atrous: atrous(context, 1 << iteration),
                stride: stride as i32,
            })
            .dispatch(shader, context.texels(stride));
        image = filtered;
    }
    Signal { image, ..signal }
}

/// The iteration that the shader which reads the signal runs itself, to save a full-screen pass.
pub fn last_iteration(context: &Context, kind: Kind) -> Atrous {
    atrous(context, (1 << kind.iterations(context.settings)) / 2)
}

fn atrous(context: &Context, spacing: i32) -> Atrous {
    let settings = &context.settings.denoise;
    let edge_tolerance = if settings.variance { settings.edge_tolerance } else { 0.0 };
    Atrous {
        spacing,
        radius: settings.kernel_radius as i32,
        edge_tolerance,
        skip_below: settings.skip_below,
    }
}

/// Its output is also the next frame's history. Reflections get both from their reprojection.
fn estimate_variance(
    graph: &mut Graph,
    context: &Context,
    shared: &Bindings,
    signal: Signal,
) -> ImageId {
    let (kind, settings) = (signal.kind, &context.settings.denoise);
    let (of_rows, of_squares) = match kind {
        Kind::Sun => (&shaders::ROW_MOMENTS_SUN, &shaders::VARIANCE_SUN),
        Kind::Ambient => (&shaders::ROW_MOMENTS_AMBIENT, &shaders::VARIANCE_AMBIENT),
        Kind::Lamps => (&shaders::ROW_MOMENTS_LAMPS, &shaders::VARIANCE_LAMPS),
        Kind::Reflection => return signal.image,
    };
    if !settings.variance && signal.history.is_none() {
        return signal.image;
    }
    let (stride, coverage) = (kind.stride(context), kind.tiles().coverage());
    let radius = if settings.variance { settings.spatial_variance_radius as i32 } else { 1 };
    let row_moments = (radius > 1).then(|| {
        let row_moments =
            context.transient(graph, &format!("{kind:?}.row_moments"), FOUR_WORDS, stride);
        graph
            .pass("variance.rows")
            .with(shared)
            .within(coverage)
            .read(bind::SOURCE, signal.image)
            .write(bind::ROW_MOMENTS, row_moments)
            .constants(&RowMomentConstants { stride: stride as i32, radius })
            .dispatch(of_rows, context.texels(stride));
        row_moments
    });

    let may_be_reactive = match kind {
        Kind::Sun => {
            let scene = context.change.scene;
            is_adaptive(context, kind)
                && (scene.instances_move || scene.cells_change || context.features.water)
        }
        Kind::Ambient => context.change.scene.instances_move,
        Kind::Lamps | Kind::Reflection => false,
    };
    let constants = VarianceConstants {
        stride: stride as i32,
        radius,
        // One sample has no temporal variance, so it always gets the spatial estimate.
        spatial_frames: f32::from(settings.variance)
            * (settings.spatial_variance_frames as f32).max(1.5),
        is_sparse: (may_be_reactive && signal.history.is_some()).into(),
    };
    let row_moments = or_placeholder(graph, row_moments, FOUR_WORDS);
    let estimated = signal.history.unwrap_or_else(|| kind.transient(graph, context, "estimated"));
    graph
        .pass("variance")
        .with(shared)
        .within(coverage)
        .read(bind::SOURCE, signal.image)
        .read(bind::ROW_MOMENTS, row_moments)
        .write(bind::ESTIMATED, estimated)
        .constants(&constants)
        .dispatch(of_squares, context.texels(stride));
    estimated
}
