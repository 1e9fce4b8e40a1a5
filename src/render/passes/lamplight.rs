//! Direct light from glowing blocks.

use crate::gpu::{Graph, ImageId};
use crate::render::context::{Context, PACKED};
use crate::render::shaders::{self, LamplightConstants};
use crate::render::signal::Kind;

pub fn trace(graph: &mut Graph, context: &Context) -> Option<ImageId> {
    context.features.lamps.then(|| {
        let (lamps, size) = (&context.settings.lamps, Kind::Lamps.size(context));
        let (stride, rays, candidates) = (context.stride() as i32, lamps.rays, lamps.candidates);
        let lamplight = graph.image("lamplight", PACKED, size);
        graph
            .pass("lamps")
            .with(&context.shared)
            .write("lamplight", lamplight)
            .constants(&LamplightConstants { stride, rays, candidates })
            .trace_rays(&shaders::LAMPLIGHT, size);
        lamplight
    })
}
