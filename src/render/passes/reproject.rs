//! The temporal half of the denoiser: reprojects each signal's history, and lists the texels that
//! need a ray.

use super::boxes;
use super::inputs::Inputs;
use crate::gpu::{Graph, History};
use crate::render::context::{Context, or_placeholder, strided};
use crate::render::ray_list::RayList;
use crate::render::shaders::{self, ReprojectConstants, bind};
use crate::render::signal::{Kind, Sampling, Signal, unskippable_tiles};
use crate::render::tiles::{self, Tiles};

/// The share of frames in which a converged texel is still traced, to find unreported changes.
const MIN_SUN_RATE: f32 = 1.0 / 16.0;
const MIN_AMBIENT_RATE: f32 = 0.25;
/// Above this `rejection`, history is too unreliable to steer the rays, and every texel is traced.
const MAX_REJECTION: f32 = 0.25;

/// Whether a signal builds on the previous frames.
#[derive(Clone, Copy, PartialEq)]
pub enum HistoryUse {
    Used,
    Ignored,
}

/// For every kind but reflections, which can be reprojected only after their rays. Without a
/// history, it starts an empty signal and lists every texel.
pub fn start_signal(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    kind: Kind,
    history_use: HistoryUse,
) -> Sampling {
    let history = history(graph, context, kind, history_use);
    let rays = RayList::new(graph, context, kind.rays(), kind.stride(context));
    let image = kind.transient(graph, context, "reprojected");
    let previous = or_placeholder(graph, history.map(|it| it.previous), kind.format());
    let (shader, tiles) = match kind {
        Kind::Lamps => (
            &shaders::REPROJECT_LAMPS,
            tiles::start(graph, context, Tiles::Lamps, unskippable_tiles(context)),
        ),
        Kind::Ambient => (&shaders::REPROJECT_AMBIENT, inputs.gbuffer.tiles),
        _ => (&shaders::REPROJECT_SUN, inputs.gbuffer.tiles),
    };
    let shadows = (kind == Kind::Sun).then(|| boxes::draw_shadows(graph, context));
    let constants = constants(graph, context, inputs, kind, history);
    let pass = graph
        .pass("reproject")
        .with(inputs)
        .within(Tiles::Surface.coverage())
        .read_within(bind::PREVIOUS, previous, kind.tiles().coverage())
        .write(bind::REPROJECTED, image)
        .write_all(&rays)
        .constants(&constants);
    let pass = match shadows {
        Some(shadows) => pass.read(bind::MOVING_SHADOWS, shadows),
        None if kind == Kind::Lamps => pass.write(bind::MARKED_TILES, tiles),
        None => pass,
    };
    pass.dispatch(shader, context.texels(kind.stride(context)));
    Sampling { signal: Signal { kind, image, tiles, history: history.map(|it| it.current) }, rays }
}

/// `None` if the signal keeps no history in this frame.
pub fn history(
    graph: &mut Graph,
    context: &Context,
    kind: Kind,
    history_use: HistoryUse,
) -> Option<History> {
    let settings = context.settings;
    (history_use == HistoryUse::Used && kind.is_denoised(settings) && settings.denoise.temporal)
        .then(|| {
            let size = strided(context.allocated_size, kind.stride(context));
            let name = format!("history.{kind:?}");
            match kind {
                // One pass both reads and writes it, so it needs two images.
                Kind::Reflection => graph.history(&name, kind.format(), size),
                _ => graph.history_in_place(&name, kind.format(), size),
            }
        })
}

/// Whether some texels of a signal that has a history may go without a ray.
pub fn is_adaptive(context: &Context, kind: Kind) -> bool {
    let settings = context.settings;
    settings.render.adaptive_rays
        && settings.denoise.separate
        && match kind {
            Kind::Lamps => false,
            Kind::Reflection => true,
            // Variance is measured on the light, so AO alone has none.
            Kind::Ambient if !settings.indirect.enabled => false,
            // Under water there is no bright sunlight to hide its noise.
            Kind::Ambient if context.is_under_water() => false,
            Kind::Ambient | Kind::Sun => context.change.rejection <= MAX_REJECTION,
        }
}

pub fn constants(
    graph: &Graph,
    context: &Context,
    inputs: &Inputs,
    kind: Kind,
    history: Option<History>,
) -> ReprojectConstants {
    let (settings, change) = (&context.settings.denoise, context.change);
    // A new image holds nothing, and may be smaller than the previous frame, by whose size it is
    // read.
    let is_written = history.is_some_and(|history| !graph.is_new(history.previous));
    // After a change of the stride, the stored texels belong to other pixels.
    let is_usable =
        is_written && (kind.is_full_rate() || context.previous.sparse_stride() == context.stride());
    let mut max_frames =
        if is_usable { settings.history_weight / (1.0 - settings.history_weight) } else { 0.0 };
    if settings.adaptive {
        max_frames = max_frames.min(match kind {
            // Shadow rays detect a moved shadow where it moved, so the rest keeps its history.
            // Other light changes everywhere at once.
            Kind::Sun if change.history_frames > 0.0 => max_frames,
            _ => change.history_frames,
        });
    }
    // In motion each resampling blurs a little, so sharp signals keep few frames.
    let [frames_in_motion, frames_behind_waves, frames_on_instances, frames_if_reactive] =
        match kind {
            Kind::Sun => [5.0, 3.0, 3.0, 1.0],
            Kind::Reflection => [12.0, 2.0, 2.0, 1.0],
            Kind::Ambient => [24.0, 24.0, 12.0, 3.0],
            Kind::Lamps => [24.0, 24.0, 3.0, 2.0],
        }
        .map(|frames| max_frames.min(frames));
    let rejection = match kind {
        // Surface ids cannot detect disocclusion within a reflection, so any motion clamps its
        // history.
        Kind::Reflection => f32::from(
            context.camera_moves() || change.scene.instances_move || inputs.changes.is_some(),
        ),
        _ => f32::from(settings.adaptive) * change.rejection,
    };
    let min_ray_rate = match kind {
        _ if !(history.is_some() && is_adaptive(context, kind)) => 1.0,
        Kind::Sun => MIN_SUN_RATE,
        _ => MIN_AMBIENT_RATE,
    };
    let stride = kind.stride(context) as i32;
    ReprojectConstants {
        stride,
        frames_at_rest: max_frames,
        frames_in_motion,
        frames_behind_waves: if context.ripples_move() { frames_behind_waves } else { max_frames },
        frames_on_instances,
        frames_if_reactive,
        rejection,
        min_ray_rate,
        has_moving_shadows: (context.boxes.changed > 0).into(),
        has_changes: inputs.changes.is_some().into(),
    }
}
