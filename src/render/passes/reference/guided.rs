//! Paths for a photograph that will be denoised: split into layers, and sampled adaptively.
//!
//! A round traces one path for each pixel on average. It has up to four turns, each over a packed
//! list of the pixels that get another path. So lanes stay busy, and a pixel's paths are summed in
//! order.

use glam::{UVec2, Vec2};

use super::{SCALAR, path_camera};
use crate::gpu::{Bindings, BufferId, Graph, ImageId};
use crate::render::context::{COLOUR, Context, EXACT, strided};
use crate::render::passes::exposure;
use crate::render::passes::sky::Sky;
use crate::render::ray_list::{RayList, Rays};
use crate::render::shaders::{
    self, Exposure, GuidedConstants, MAX_PATHS, NOISE_CELL, PickPathConstants, bind,
};

/// The first rounds sample all pixels evenly, to measure their noise.
const EVEN_ROUNDS: u32 = 4;
const TURNS: [&str; MAX_PATHS as usize] = ["turn.0.", "turn.1.", "turn.2.", "turn.3."];

/// The images that `photo/sums.glsl` describes.
pub struct Sums {
    pub bindings: Bindings,
    /// The unfiltered picture in grey.
    pub preview: ImageId,
}

pub fn add_round(graph: &mut Graph, context: &Context, sky: &Sky, round: u32, rays: u32) -> Sums {
    let sums = declare_sums(graph, context);
    let importance = graph.image("reference.importance", SCALAR, strided(context.size, NOISE_CELL));
    let scale = graph.buffer("reference.path_scale", 4);
    let exposure = graph.buffer("reference.exposure", size_of::<Exposure>() as u64);
    let is_adaptive = context.frame.adapts_paths && round >= EVEN_ROUNDS;
    if is_adaptive && round.is_power_of_two() {
        allot_paths(graph, context, &sums, importance, [exposure, scale]);
    }
    for (turn, scope) in (0..if is_adaptive { MAX_PATHS } else { 1 }).zip(TURNS) {
        let list = RayList::new(graph, &Context { scope, ..context.clone() }, Rays::Primary, 1);
        graph
            .pass("reference.pick")
            .with(&context.scene)
            .read(bind::IMPORTANCE, importance)
            .read(bind::PATH_SCALE, scale)
            .write_all(&list)
            .constants(&PickPathConstants {
                corner: context.frame.corner(),
                round,
                turn,
                is_adaptive: is_adaptive.into(),
            })
            .dispatch(&shaders::PICK_PATHS, context.size);
        let (is_first, camera) = ((round == 0).into(), path_camera(context));
        list.trace(graph, "reference", rays, |pass, first_row, size| {
            pass.with(&context.scene)
                .with(sky)
                .write_all(&sums.bindings)
                .write(bind::PREVIEW, sums.preview)
                .constants(&GuidedConstants { first_row, is_first, camera })
                .trace_rays(&shaders::REFERENCE_GUIDED, size);
        });
    }
    sums
}

fn declare_sums(graph: &mut Graph, context: &Context) -> Sums {
    let mut bindings = Bindings::default();
    for name in [
        bind::LIT_MEANS,
        bind::RESIDUAL_MEANS,
        bind::NOISELESS_MEANS,
        bind::ALBEDO_MEANS,
        bind::NORMAL_MEANS,
        bind::PLACE_MEANS,
        bind::TALLIES,
    ] {
        bindings.add(name, graph.image(&format!("reference.{}", name.0), EXACT, context.size));
    }
    Sums { bindings, preview: graph.image("reference.grey", COLOUR, context.size) }
}

/// Decides how many paths each cell gets. It has its own exposure, so that the settings of exposure
/// do not change the paths. Tiles keep the exposure and the scale of the small picture before them,
/// so a pixel gets the same paths in each tile that it lies in, and no seam shows.
fn allot_paths(
    graph: &mut Graph,
    context: &Context,
    sums: &Sums,
    importance: ImageId,
    [exposure, scale]: [BufferId; 2],
) {
    let is_whole = context.frame.tile.is_none();
    if is_whole {
        exposure::adapt(graph, "reference.exposure", (sums.preview, None), exposure, Vec2::ONE);
    }
    graph
        .pass("reference.noise")
        .with(&context.scene)
        .with(&sums.bindings)
        .read(bind::EXPOSURE, exposure)
        .write(bind::IMPORTANCE, importance)
        .dispatch(&shaders::MEASURE_NOISE, strided(context.size, NOISE_CELL));
    if !is_whole {
        return;
    }
    graph
        .pass("reference.budget")
        .with(&context.scene)
        .read(bind::IMPORTANCE, importance)
        .write(bind::PATH_SCALE, scale)
        .dispatch(&shaders::SOLVE_PATH_BUDGET, UVec2::ONE);
}
