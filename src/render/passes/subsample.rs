//! Adaptive subsampling of primary rays. `gbuffer/probe.glsl` explains it.

use glam::UVec2;

use super::boxes;
use super::gbuffer::GBuffer;
use super::sky::Sky;
use crate::gpu::{Bindings, Graph};
use crate::render::context::{Context, FOUR_WORDS, strided};
use crate::render::ray_list::{RayList, Rays};
use crate::render::shaders::{self, COARSEST_SPACING, ProbeConstants, bind};

/// After a longer step of the eye, the previous frame confirms too few pixels.
const MAX_STEP: f64 = 4.0;

/// Fills the pixels whose hit can be inferred, and returns the list of the rest. `None` if it fills
/// none.
pub fn infer(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    gbuffer: &GBuffer,
) -> Option<RayList> {
    let step = context.frame.camera.eye.distance(context.previous.camera.eye);
    let has_past = !graph.is_new(gbuffer.last_surfaces.previous) && context.previous.subsamples();
    if !(context.frame.subsamples() && has_past && step <= MAX_STEP) || context.change.is_cut {
        return None;
    }
    // Waves overhead and swaying weed leave too few pixels to infer for the probes to pay off.
    if context.is_under_water() && context.change.scene.instances_move {
        return None;
    }
    let mut evidence = Bindings::default();
    evidence.add(bind::LAST_SURFACES, gbuffer.last_surfaces.previous);
    evidence.add(bind::BOX_DEPTH, boxes::draw_depth(graph, context, context.boxes.changed));

    // The lattice shifts by up to a square, and ends in a row and a column of corners.
    let squares = |size| strided(size + COARSEST_SPACING - 1, COARSEST_SPACING);
    let texels = |size| squares(size) * COARSEST_SPACING / 2 + 1;
    let (probes, size) = (
        graph.transient("probes", FOUR_WORDS, texels(context.allocated_size)),
        texels(context.size),
    );
    for spacing in [COARSEST_SPACING, COARSEST_SPACING / 2, COARSEST_SPACING / 4] {
        let invocations = match spacing {
            COARSEST_SPACING => strided(size, spacing / 2),
            _ => strided(size, spacing) * UVec2::new(1, 3),
        };
        graph
            .pass("gbuffer.probes")
            .with(&context.scene)
            .with(sky)
            .with(&evidence)
            .write(bind::PROBES, probes)
            .constants(&ProbeConstants { spacing: spacing as i32, size: size.as_ivec2() })
            .trace_rays(&shaders::PROBES, invocations);
    }

    let to_trace = RayList::new(graph, context, Rays::Primary, 1);
    gbuffer
        .filled_by(graph.pass("gbuffer.infer"), context, sky)
        .with(&evidence)
        .read(bind::PROBES, probes)
        .write_all(&to_trace)
        .dispatch(&shaders::INFER_VIEWS, context.size);
    Some(to_trace)
}
