//! The frame, top to bottom.

use super::context::Context;
use super::passes::compose::Lighting;
use super::passes::gbuffer::GBuffer;
use super::passes::reference::Reference;
use super::passes::reflection::Reflections;
use super::passes::{
    ao, bloom, cache, caustics, clouds, compose, debug_view, denoise, direct, exposure, fog,
    gbuffer, horizon, indirect, lamplight, plan, reflection, resample, shafts, sky, taa, tonemap,
};
use super::signal::Kind;
use super::{Mode, View};
use crate::gpu::{Graph, ImageId};

/// The two pictures that a frame leaves.
#[derive(Clone, Copy)]
pub struct Output {
    /// Before exposure, bloom and tone mapping.
    pub linear: ImageId,
    pub display: ImageId,
}

pub fn draw(graph: &mut Graph, context: &mut Context, reference: &mut Reference) -> Output {
    sky::prepare(graph, context);
    caustics::prepare(graph, context);
    if context.frame.is_reference() {
        let traced = reference.add_sample(graph, context);
        return Output { linear: traced.exact, display: finish(graph, context, traced.preview) };
    }

    let gbuffer = gbuffer::trace(graph, context);
    let horizon = horizon::march(graph, context, &gbuffer);
    cache::update(graph, context);

    let sun = plan::pick(graph, context, Kind::Sun);
    let ambient = plan::pick(graph, context, Kind::Ambient);
    direct::trace(graph, context, &sun);
    indirect::trace(graph, context, &ambient);
    ao::trace(graph, context, &ambient);
    let lamps = lamplight::trace(graph, context);
    let reflections = reflection::trace(graph, context);
    let ambient = ambient.signal;
    let sun = denoise::merge_unless_separate(graph, context, sun.signal, ambient);
    let noisy = Lighting { sun, ambient, lamps, reflections, horizon };

    let mut clean = |kind, signal, motion| denoise::clean(graph, context, kind, signal, motion);
    let lighting = Lighting {
        sun: sun.map(|sun| clean(Kind::Sun, sun, gbuffer.motions)),
        ambient: clean(Kind::Ambient, ambient, gbuffer.motions),
        lamps: lamps.map(|lamps| clean(Kind::Lamps, lamps, gbuffer.motions)),
        reflections: reflections.map(|it| Reflections {
            radiance: clean(Kind::Reflection, it.radiance, it.motions),
            ..it
        }),
        horizon,
    };
    if context.frame.view != View::Final {
        return debug_view::draw(graph, context, &lighting);
    }

    let air = Air { clouds: clouds::march(graph, context), shafts: shafts::trace(graph, context) };
    let radiance = shade(graph, context, "radiance", &gbuffer, &lighting, air);
    let mut linear = taa::resolve(graph, context, radiance);
    if context.frame.mode == Mode::Split {
        let noisy = shade(graph, context, "radiance.noisy", &gbuffer, &noisy, air);
        let traced = reference.add_sample(graph, context).preview;
        linear = resample::side_by_side(graph, context, "split", &[noisy, linear, traced]);
    }
    Output { linear, display: finish(graph, context, linear) }
}

#[derive(Clone, Copy)]
struct Air {
    clouds: Option<ImageId>,
    shafts: Option<ImageId>,
}

fn shade(
    graph: &mut Graph,
    context: &Context,
    name: &str,
    gbuffer: &GBuffer,
    lighting: &Lighting,
    air: Air,
) -> ImageId {
    let radiance = compose::compose(graph, context, name, gbuffer, lighting, air.clouds);
    fog::apply(graph, context, radiance, air.shafts);
    radiance
}

fn finish(graph: &mut Graph, context: &Context, radiance: ImageId) -> ImageId {
    let exposure = exposure::meter(graph, context, radiance);
    let bloom = bloom::spread(graph, context, radiance);
    tonemap::apply(graph, context, radiance, exposure, bloom)
}
