//! Where this frame's rays go: all to edges, noise and newly revealed surfaces, and few to the rest.

use glam::UVec2;

use super::denoise;
use crate::gpu::{Bindings, Format, Graph, ImageId};
use crate::render::Mode;
use crate::render::context::{Context, PACKED, or_blank};
use crate::render::shaders::{self, PLAN_TILE, PlanConstants};
use crate::render::signal::Kind;

/// The share of frames in which a settled texel is still traced, to notice what nobody announced.
const LEAST_SUN_RATE: f32 = 0.25;
const LEAST_AMBIENT_RATE: f32 = 0.33;
/// The relative error that a texel of indirect light may have before the spatial filter.
const SETTLED_ERROR: f32 = 0.35;
/// While the light changes more than this, history says too little about the present.
const MOST_UNREST: f32 = 0.25;

/// A noisy signal of which the picked texels are yet to be traced.
pub struct Plan {
    pub signal: ImageId,
    /// What `rays/planned.glsl` reads.
    pub picks: Bindings,
    /// The invocations that cover all picks.
    pub size: UVec2,
}

pub fn pick(graph: &mut Graph, context: &Context, kind: Kind) -> Plan {
    let (texels, mut picks) = (kind.size(context), Bindings::default());
    if !kind.is_traced(context.settings) {
        return Plan { signal: graph.image("no_signal", PACKED, texels), picks, size: UVec2::ZERO };
    }
    let history = denoise::last_history(graph, context, kind).filter(|_| adapts(context, kind));
    let least_rate = if kind == Kind::Sun { LEAST_SUN_RATE } else { LEAST_AMBIENT_RATE };
    let constants = PlanConstants {
        stride: kind.stride(context) as i32,
        least_rate: if history.is_some() { least_rate } else { 1.0 },
        settled_error: SETTLED_ERROR,
    };

    let tiles = texels.map(|side| side.div_ceil(PLAN_TILE));
    let size = tiles * PLAN_TILE;
    let signal = graph.image(&format!("noisy.{kind:?}"), PACKED, texels);
    let lists = graph.image(&format!("picks.{kind:?}"), Format::R32_UINT, size);
    let count_bytes = 4 * u64::from(tiles.element_product());
    let counts = graph.zeroed_buffer(&format!("pick_counts.{kind:?}"), count_bytes);
    let previous = or_blank(graph, history, PACKED);
    graph
        .pass("plan")
        .with(&context.shared)
        .read("previous", previous)
        .write("noisy", signal)
        .write("pick_counts", counts)
        .write("picks", lists)
        .option("FOR_SUN", kind == Kind::Sun)
        .constants(&constants)
        .dispatch(&shaders::PLAN, texels);

    picks.add("pick_counts", counts);
    picks.add("picks", lists);
    Plan { signal, picks, size }
}

fn adapts(context: &Context, kind: Kind) -> bool {
    let settings = context.settings;
    settings.render.adaptive_rays
        && settings.denoise.separate
        // AO by itself has no variance to go by.
        && (kind == Kind::Sun || settings.indirect.enabled)
        && context.change.unrest <= MOST_UNREST
        // The noisy third is to show this frame's rays and nothing else.
        && context.frame.mode != Mode::Split
}
