//! Reflections in glossy things, glass and water.

use super::inputs::Inputs;
use super::reproject::{self, Past};
use crate::gpu::{Graph, History, ImageId};
use crate::render::context::{Context, WORD};
use crate::render::ray_list::RayList;
use crate::render::shaders::{self, PickConstants, ReflectionConstants, bind};
use crate::render::signal::{Kind, Signal};

const KIND: Kind = Kind::Reflection;
/// A reflection of which less reaches the eye gets a ray for one pixel in four.
const FAINT: f32 = 0.12;

#[derive(Clone, Copy)]
pub struct Reflections {
    pub radiance: Signal,
    /// Of the reflected things, not of the surfaces that show them.
    pub motions: ImageId,
}

impl Reflections {
    pub fn with_radiance(self, radiance: Signal) -> Self {
        Self { radiance, ..self }
    }
}

pub fn trace(graph: &mut Graph, context: &Context, inputs: &Inputs, past: Past) -> Reflections {
    let history = reproject::history(graph, context, KIND, past);
    let is_sparse = history.is_some() && reproject::is_adaptive(context, KIND);
    let rays = RayList::new(graph, context, KIND.rays(), 1);
    let image = KIND.transient(graph, context, "noisy");
    let motions = context.transient(graph, "traced_motions", WORD, 1);
    graph
        .pass("plan")
        .with(inputs)
        .within(KIND.tiles().coverage())
        .write(bind::NOISY, image)
        .write_all(&rays)
        .constants(&PickConstants { least_weight: if is_sparse { FAINT } else { 0.0 } })
        .dispatch(&shaders::PICK_REFLECTIONS, context.size);

    let settings = &context.settings.reflections;
    rays.trace(graph, "reflection", settings.depth, |pass, first_row, size| {
        pass.with(inputs)
            .write(bind::NOISY, image)
            .write(bind::TRACED_MOTIONS, motions)
            .constants(&ReflectionConstants { first_row, traced: settings.enabled.into() })
            .trace_rays(&shaders::REFLECTION, size);
    });
    let radiance = Signal { kind: KIND, image, tiles: inputs.gbuffer.tiles, history: None };
    let noisy = Reflections { radiance, motions };
    history.map_or(noisy, |history| accumulate(graph, context, inputs, noisy, history))
}

fn accumulate(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    noisy: Reflections,
    history: History,
) -> Reflections {
    let image = KIND.transient(graph, context, "carried");
    let motions = context.transient(graph, "reflection_motions", WORD, 1);
    graph
        .pass("reproject")
        .with(inputs)
        .within(KIND.tiles().coverage())
        .read(bind::NOISY, noisy.radiance.image)
        .read_within(bind::TRACED_MOTIONS, noisy.motions, KIND.rays().coverage())
        .read(bind::PREVIOUS, history.previous)
        .write(bind::CARRIED, image)
        .write(bind::REFLECTION_MOTIONS, motions)
        .constants(&reproject::constants(context, KIND, true))
        .dispatch(&shaders::REPROJECT_REFLECTION, context.size);
    Reflections {
        radiance: Signal { image, history: Some(history.current), ..noisy.radiance },
        motions,
    }
}
