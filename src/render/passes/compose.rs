//! Albedo times light, with reflections, emission, the sky and fog.

use super::inputs::Inputs;
use super::reflection::Reflections;
use crate::gpu::{Bindings, Graph, ImageId};
use crate::render::context::{COLOUR, Context, ONE_WORD, TWO_WORDS, or_placeholder};
use crate::render::shaders::{self, Atrous, ComposeConstants, Signals, bind};
use crate::render::signal::{Kind, Signal};
use crate::render::tiles::Tiles;
use crate::settings::AoMode;

/// The light of a frame, before or after the denoiser.
#[derive(Clone, Copy, Default)]
pub struct Lighting {
    /// `None` once it has been merged into `ambient`.
    pub sun: Option<Signal>,
    /// The last à-trous iteration of the sun, which the shader that reads it runs.
    pub sun_filter: Atrous,
    pub ambient: Option<Signal>,
    pub lamps: Option<Signal>,
    pub reflections: Option<Reflections>,
    /// The same for reflections.
    pub reflection_filter: Atrous,
}

/// What rays see beside the surfaces of the chunks.
#[derive(Clone, Copy)]
pub struct Background {
    pub horizon: Option<ImageId>,
    pub clouds: Option<ImageId>,
    /// Where they end on a backdrop, and so must stay black.
    pub matte: Option<ImageId>,
    pub air: Option<ImageId>,
}

#[derive(Clone, Copy)]
pub struct Composed {
    pub radiance: ImageId,
    /// The motion vector of the brighter layer of each pixel: the surface or its reflection.
    pub motions: ImageId,
}

impl Lighting {
    /// What `post/lighting.glsl` reads, and the horizon.
    pub fn bind(
        &self,
        graph: &mut Graph,
        context: &Context,
        inputs: &Inputs,
        horizon: Option<ImageId>,
    ) -> (Bindings, Signals) {
        let mut bindings = inputs.as_ref().clone();
        for (name, kind, signal) in [
            (bind::SUN_SIGNAL, Kind::Sun, self.sun),
            (bind::AMBIENT_SIGNAL, Kind::Ambient, self.ambient),
            (bind::LAMP_SIGNAL, Kind::Lamps, self.lamps),
            (bind::ROUGH_REFLECTION, Kind::Reflection, self.reflections.map(|it| it.rough)),
        ] {
            let image = or_placeholder(graph, signal.map(|it| it.image), kind.format());
            bindings.add_within(name, image, kind.tiles().coverage());
        }
        let sharp = or_placeholder(graph, self.reflections.map(|it| it.sharp), TWO_WORDS);
        bindings.add_within(bind::REFLECTION, sharp, Tiles::Gloss.coverage());
        bindings.add(bind::LAMP_TILES, self.lamps.map_or(inputs.gbuffer.tiles, |it| it.tiles));
        bindings.add_within(
            bind::HORIZON,
            or_placeholder(graph, horizon, COLOUR),
            Tiles::Miss.coverage(),
        );
        let ao = &context.settings.ao;
        let signals = Signals {
            sun: self.sun.is_some().into(),
            ambient: self.ambient.is_some().into(),
            indirect: context.settings.indirect.enabled.into(),
            lamps: self.lamps.is_some().into(),
            horizon: horizon.is_some().into(),
            stride: context.stride() as i32,
            fill: context.settings.indirect.fill,
            ao_strength: if ao.enabled { ao.strength } else { 0.0 },
            is_ao_classic: (ao.mode == AoMode::Classic).into(),
            sun_filter: self.sun_filter,
            reflection_filter: self.reflection_filter,
        };
        (bindings, signals)
    }
}

pub fn compose(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    lighting: &Lighting,
    background: Background,
) -> Composed {
    let (mut bindings, signals) = lighting.bind(graph, context, inputs, background.horizon);
    let (reflections, glossy) = (lighting.reflections, Tiles::Gloss.coverage());
    bindings.add_within(
        bind::REFLECTION_MOTIONS,
        or_placeholder(graph, reflections.map(|it| it.motions), ONE_WORD),
        glossy,
    );
    bindings.add_within(
        bind::CLOUDS,
        or_placeholder(graph, background.clouds, COLOUR),
        Tiles::Miss.coverage(),
    );
    bindings.add(bind::MATTE, or_placeholder(graph, background.matte, COLOUR));
    bindings.add(bind::AIR, or_placeholder(graph, background.air, COLOUR));
    // Without anti-aliasing this may be the frame's result, which outlives the graph.
    let radiance = match context.settings.taa.enabled {
        true => context.transient(graph, "radiance", COLOUR, 1),
        false => graph.image(&context.name("radiance"), COLOUR, context.allocated_size),
    };
    let cells_change = inputs.changes.is_some() && context.change.scene.cells_change;
    let motions = context.transient(graph, "motions", ONE_WORD, 1);
    graph
        .pass("compose")
        .with(&bindings)
        .write(bind::RADIANCE, radiance)
        .write(bind::MOTIONS, motions)
        .write(bind::LAST_SURFACES, inputs.gbuffer.last_surfaces.current)
        .constants(&ComposeConstants { signals, cells_change: cells_change.into() })
        .dispatch(&shaders::COMPOSE, context.size);
    Composed { radiance, motions }
}
