//! Reflections in glossy things, glass and water. Their passes are scheduled late, so that their
//! images can alias those of the other signals.

use super::inputs::Inputs;
use super::reproject::{self, HistoryUse};
use crate::gpu::{Graph, History, ImageId};
use crate::render::context::{COLOUR, Context, ONE_WORD, or_placeholder};
use crate::render::ray_list::RayList;
use crate::render::shaders::{self, PickConstants, ReflectionConstants, bind};
use crate::render::signal::{Kind, Signal};
use crate::render::tiles::Tiles;

const KIND: Kind = Kind::Reflection;
/// A reflection with a lower weight gets a ray for only one pixel in four.
const FAINT: f32 = 0.05;

#[derive(Clone, Copy)]
pub struct Reflections {
    /// Before the à-trous passes.
    pub sharp: ImageId,
    /// After them. It is valid only on tiles with rough gloss.
    pub rough: Signal,
    /// The motion vectors of the reflected images, not of the surfaces that show them.
    pub motions: ImageId,
}

impl Reflections {
    fn new(inputs: &Inputs, image: ImageId, motions: ImageId) -> Self {
        let rough = Signal { kind: KIND, image, tiles: inputs.gbuffer.tiles, history: None };
        Self { sharp: image, rough, motions }
    }

    pub fn with_rough(self, rough: Signal) -> Self {
        Self { rough, ..self }
    }
}

pub fn trace(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    cloud_map: Option<ImageId>,
    history_use: HistoryUse,
) -> Reflections {
    let history = reproject::history(graph, context, KIND, history_use);
    let is_sparse = history.is_some() && reproject::is_adaptive(context, KIND);
    let rays = RayList::new(graph, context, KIND.rays(), 1);
    let image = KIND.transient(graph, context, "noisy");
    let motions = context.transient(graph, "traced_motions", ONE_WORD, 1);
    graph
        .pass("reflection.pick")
        .with(inputs)
        .within(Tiles::Gloss.coverage())
        .late()
        .write(bind::NOISY, image)
        .write_all(&rays)
        .constants(&PickConstants { min_weight: if is_sparse { FAINT } else { 0.0 } })
        .dispatch(&shaders::PICK_REFLECTIONS, context.size);

    let (settings, has_cloud_map) = (&context.settings.reflections, cloud_map.is_some().into());
    let cloud_map = or_placeholder(graph, cloud_map, COLOUR);
    rays.trace(graph, "reflection", settings.depth, |pass, first_row, size| {
        pass.with(inputs)
            .late()
            .read(bind::CLOUD_MAP, cloud_map)
            .write(bind::NOISY, image)
            .write(bind::TRACED_MOTIONS, motions)
            .constants(&ReflectionConstants {
                first_row,
                traced: settings.enabled.into(),
                has_cloud_map,
            })
            .trace_rays(&shaders::REFLECTION, size);
    });
    let noisy = Reflections::new(inputs, image, motions);
    if history_use == HistoryUse::Ignored || !KIND.is_denoised(context.settings) {
        return noisy;
    }
    accumulate(graph, context, inputs, noisy, history)
}

fn accumulate(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    noisy: Reflections,
    history: Option<History>,
) -> Reflections {
    let previous = or_placeholder(graph, history.map(|it| it.previous), KIND.format());
    let image =
        history.map_or_else(|| KIND.transient(graph, context, "reprojected"), |it| it.current);
    let motions = context.transient(graph, "reflection_motions", ONE_WORD, 1);
    let constants = reproject::constants(graph, context, inputs, KIND, history);
    graph
        .pass("reproject")
        .with(inputs)
        .within(Tiles::Gloss.coverage())
        .late()
        .read(bind::NOISY, noisy.sharp)
        .read_within(bind::TRACED_MOTIONS, noisy.motions, KIND.rays().coverage())
        .read(bind::PREVIOUS, previous)
        .write(bind::REPROJECTED, image)
        .write(bind::REFLECTION_MOTIONS, motions)
        .constants(&constants)
        .dispatch(&shaders::REPROJECT_REFLECTION, context.size);
    let reflections = Reflections::new(inputs, image, motions);
    // The filter reuses the previous history's image, unless a resize has left it at another size.
    let spare = history
        .map(|it| it.previous)
        .filter(|&it| graph.size_of(it) == Some(context.allocated_size));
    reflections.with_rough(Signal { history: spare, ..reflections.rough })
}
