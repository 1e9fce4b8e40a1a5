//! Albedo times light, with reflections, emission and the sky.

use super::gbuffer::GBuffer;
use super::reflection::Reflections;
use crate::gpu::{Bindings, Graph, ImageId};
use crate::render::context::{COLOUR, Context, MOTION, PACKED, or_blank};
use crate::render::shaders::{self, ComposeConstants, Signals};

/// The light of a frame, before or after the denoiser.
pub struct Lighting {
    /// `None` once it has been merged into `ambient`.
    pub sun: Option<ImageId>,
    pub ambient: ImageId,
    pub lamps: Option<ImageId>,
    pub reflections: Option<Reflections>,
    pub horizon: Option<ImageId>,
}

impl Lighting {
    /// What `post/lighting.glsl` reads.
    pub fn bind(&self, graph: &mut Graph, context: &Context) -> (Bindings, Signals) {
        let mut bindings = context.shared.clone();
        bindings.add("sun_signal", or_blank(graph, self.sun, PACKED));
        bindings.add("indirect_signal", self.ambient);
        bindings.add("lamp_signal", or_blank(graph, self.lamps, PACKED));
        bindings.add("reflection", or_blank(graph, self.reflections.map(|it| it.radiance), PACKED));
        bindings.add(
            "reflection_motions",
            or_blank(graph, self.reflections.map(|it| it.motions), MOTION),
        );
        bindings.add("horizon", or_blank(graph, self.horizon, COLOUR));
        let ao = &context.settings.ao;
        let signals = Signals {
            sun: self.sun.is_some().into(),
            indirect: context.settings.indirect.enabled.into(),
            lamps: self.lamps.is_some().into(),
            horizon: self.horizon.is_some().into(),
            stride: context.stride() as i32,
            ao_strength: if ao.enabled { ao.strength } else { 0.0 },
        };
        (bindings, signals)
    }
}

pub fn compose(
    graph: &mut Graph,
    context: &Context,
    name: &str,
    gbuffer: &GBuffer,
    lighting: &Lighting,
    clouds: Option<ImageId>,
) -> ImageId {
    let (bindings, signals) = lighting.bind(graph, context);
    let clouds = or_blank(graph, clouds, COLOUR);
    let radiance = graph.image(name, COLOUR, context.size);
    graph
        .pass("compose")
        .with(&bindings)
        .read("emitted", gbuffer.emitted)
        .read("clouds", clouds)
        .write("radiance", radiance)
        .write("seen_motions", gbuffer.motions)
        .constants(&ComposeConstants { signals })
        .dispatch(&shaders::COMPOSE, context.size);
    radiance
}
