//! Primary rays. `common/gbuffer.glsl` describes the texels.

use glam::UVec2;

use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, MOTION, PACKED};
use crate::render::shaders;

/// The images that passes name themselves; the rest is shared with all of them.
pub struct GBuffer {
    pub motions: ImageId,
    pub emitted: ImageId,
}

pub fn trace(graph: &mut Graph, context: &mut Context) -> GBuffer {
    let size = context.size;
    let gloss_size = if context.features.specular { size } else { UVec2::ONE };
    let shared = [
        ("points", graph.image("points", PACKED, size)),
        ("shadings", graph.image("shadings", PACKED, size)),
        ("glosses", graph.image("glosses", PACKED, gloss_size)),
        ("motions", graph.image("motions", MOTION, size)),
    ];
    let emitted = graph.image("emitted", COLOUR, size);
    let pass = graph.pass("gbuffer").with(&context.shared).write("emitted", emitted);
    let pass = shared.iter().fold(pass, |pass, (name, image)| pass.write(name, *image));
    pass.trace_rays(&shaders::GBUFFER, size);

    shared.iter().for_each(|(name, image)| context.shared.add(name, *image));
    GBuffer { motions: shared[3].1, emitted }
}
