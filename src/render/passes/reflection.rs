//! Reflections in glossy blocks, glass and water.

use crate::gpu::{Graph, ImageId};
use crate::render::context::{Context, MOTION, PACKED};
use crate::render::shaders::{self, ReflectionConstants};

#[derive(Clone, Copy)]
pub struct Reflections {
    pub radiance: ImageId,
    /// Of the reflected things, not of the surfaces that show them.
    pub motions: ImageId,
}

pub fn trace(graph: &mut Graph, context: &Context) -> Option<Reflections> {
    context.features.specular.then(|| {
        let radiance = graph.image("reflection", PACKED, context.size);
        let motions = graph.image("reflection_motions", MOTION, context.size);
        graph
            .pass("reflection")
            .with(&context.shared)
            .write("reflection", radiance)
            .write("reflection_motions", motions)
            .constants(&ReflectionConstants { traced: context.settings.reflections.enabled.into() })
            .trace_rays(&shaders::REFLECTION, context.size);
        Reflections { radiance, motions }
    })
}
