//! The denoiser of photographs: an à-trous filter over the layers of `photo/layers.glsl`, with
//! edge-stopping by their guides and their variance.
//!
//! Unlike the real-time filter it has no surface ids, since a pixel is a mean over many paths. Its
//! weights are symmetric, so a firefly is spread out and its energy stays in the picture.

use super::guided::Sums;
use super::{SCALAR, Traced};
use crate::gpu::{Bindings, Graph, ImageId};
use crate::render::context::{Context, EXACT, FOUR_WORDS};
use crate::render::shaders::{self, DefocusConstants, TapConstants, bind};

const ITERATIONS: u32 = 5;
/// How many pixels away the filter's taps reach, over all iterations.
pub const FILTER_REACH: u32 = 2 << ITERATIONS;

pub fn filter(graph: &mut Graph, context: &Context, sums: &Sums, samples: u32, target: &Traced) {
    let guides = context.transient(graph, "reference.guides", FOUR_WORDS, 1);
    let [lit, residual, composed] = ["lit", "residual", "composed"]
        .map(|name| context.transient(graph, &format!("reference.{name}"), EXACT, 1));
    graph
        .pass("reference.demodulate")
        .with(&context.scene)
        .with(&sums.bindings)
        .write(bind::PHOTO_GUIDES, guides)
        .write(bind::LIT, lit)
        .write(bind::RESIDUAL, residual)
        .dispatch(&shaders::DEMODULATE, context.size);

    let mut shared = context.scene.clone();
    shared.add(bind::PHOTO_GUIDES, guides);
    let lit = filter_layer(graph, context, &shared, lit, true);
    let has_residual = context.features.specular || context.air.is_traced;
    let residual = if has_residual {
        filter_layer(graph, context, &shared, residual, false)
    } else {
        residual
    };

    graph
        .pass("reference.remodulate")
        .with(&context.scene)
        .with(&sums.bindings)
        .read(bind::LIT, lit)
        .read(bind::RESIDUAL, residual)
        .write(bind::COMPOSED, composed)
        .dispatch(&shaders::REMODULATE, context.size);
    graph
        .pass("reference.defocus")
        .with(&context.scene)
        .read(bind::COMPOSED, composed)
        .write(bind::MEAN, target.exact)
        .write(bind::PREVIEW, target.preview)
        .constants(&DefocusConstants { samples: samples as f32 })
        .dispatch(&shaders::BLUR_DEFOCUS, context.size);
}

fn filter_layer(
    graph: &mut Graph,
    context: &Context,
    shared: &Bindings,
    noisy: ImageId,
    is_lit: bool,
) -> ImageId {
    let name = |part: &str| format!("reference.{}.{part}", if is_lit { "lit" } else { "residual" });
    let totals = context.transient(graph, &name("totals"), SCALAR, 1);
    let (mut source, mut spare) = (context.transient(graph, &name("spare"), EXACT, 1), noisy);
    graph
        .pass("reference.variance")
        .with(shared)
        .read(bind::SOURCE, noisy)
        .write(bind::FILTERED, source)
        .constants(&TapConstants { spacing: 1, is_lit: is_lit.into() })
        .dispatch(&shaders::POOL_VARIANCE, context.size);
    for iteration in 0..ITERATIONS {
        let constants = TapConstants { spacing: 1 << iteration, is_lit: is_lit.into() };
        graph
            .pass("reference.weights")
            .with(shared)
            .read(bind::SOURCE, source)
            .write(bind::TOTALS, totals)
            .constants(&constants)
            .dispatch(&shaders::WEIGH_TAPS, context.size);
        graph
            .pass("reference.atrous")
            .with(shared)
            .read(bind::SOURCE, source)
            .read(bind::TOTALS, totals)
            .write(bind::FILTERED, spare)
            .constants(&constants)
            .dispatch(&shaders::PHOTO_ATROUS, context.size);
        (source, spare) = (spare, source);
    }
    source
}
