//! The frame, top to bottom. Each pass takes what it reads and returns what it makes.

use super::context::{Context, Output};
use super::passes::compose::{Composed, Lighting};
use super::passes::inputs::Inputs;
use super::passes::paths::Paths;
use super::passes::reference::Reference;
use super::passes::reproject::HistoryUse::{self, Ignored, Used};
use super::passes::sky::Sky;
use super::passes::skybox::Skybox;
use super::passes::{
    ao, backdrop, bare_rays, bloom, cache, caustics, clouds, compose, debug_view, direct, exposure,
    filter, fog, gbuffer, gradients, horizon, indirect, lamp_visibility, lamplight, merge,
    reflection, reproject, resample, shafts, sky, skybox, subsample, taa, tonemap,
};
use super::request::{Mode, View};
use super::signal::{Kind, Signal};
use crate::gpu::{Graph, ImageId};

/// What passes keep on the host from one frame to the next.
#[derive(Default)]
pub struct Kept {
    pub reference: Reference,
    pub skybox: Skybox,
    pub paths: Option<Paths>,
}

pub fn draw(graph: &mut Graph, context: &Context, kept: &mut Kept) -> Output {
    let caustics = caustics::draw(graph, context);
    let sky = sky::prepare(graph, context, caustics);
    if context.frame.is_reference() {
        let matte = backdrop::trace_matte(graph, context, &sky, Some(kept.reference.samples()));
        let traced = kept.reference.add_sample(graph, context, &sky);
        return finish(graph, context, &sky, (traced.exact, traced.preview), matte);
    }

    let cache = cache::open(graph, context);
    let changes = gradients::measure(graph, context, &sky, &cache, kept.paths);
    let gbuffer = gbuffer::prepare(graph, context);
    let to_trace = skybox::look_up(graph, context, &sky, &gbuffer, &mut kept.skybox)
        .or_else(|| subsample::infer(graph, context, &sky, &gbuffer));
    let gbuffer = gbuffer::trace(graph, context, &sky, gbuffer, to_trace);
    let inputs = Inputs::new(graph, context, &sky, &gbuffer, &cache, changes);
    let paths = cache.catch_up(graph, context, &inputs);
    bare_rays::trace(graph, context, &inputs);

    let horizon = horizon::march(graph, context, &inputs);
    let noisy = trace_light(graph, context, &inputs, Used);
    let air = fog::trace(graph, context, &inputs);
    let paths = paths.unwrap_or_else(|| cache.update(graph, context, &inputs, 0));
    lamp_visibility::learn(graph, context, &inputs, *kept.paths.insert(paths));
    let lighting = denoise(graph, context, noisy);
    if context.frame.view != View::Final {
        return debug_view::draw(graph, context, &inputs, &lighting, horizon);
    }

    for &view in context.frame.layers.iter().filter(|view| !view.is_of_geometry()) {
        debug_view::values(graph, context, &inputs, &lighting, horizon, view);
    }

    let matte = backdrop::trace_matte(graph, context, &sky, None);
    let clouds = clouds::march(graph, context, &inputs);
    let background = compose::Background { horizon, clouds, matte, air };
    let shafts = shafts::trace(graph, context, &inputs);
    let shade = |graph: &mut Graph, context: &Context, lighting: &Lighting| -> Composed {
        let composed = compose::compose(graph, context, &inputs, lighting, background);
        shafts.inspect(|&shafts| shafts::apply(graph, context, &inputs, shafts, composed.radiance));
        composed
    };
    let composed = shade(graph, context, &lighting);
    let mut linear = taa::resolve(graph, context, composed);
    if context.frame.mode == Mode::Split {
        let raw = Context { scope: "raw.", ..context.clone() };
        let noisy = trace_light(graph, &raw, &inputs, Ignored);
        let noisy = shade(graph, &raw, &noisy).radiance;
        let traced = kept.reference.add_sample(graph, context, &sky).preview;
        let sources = [(noisy, context.size), (linear, context.frame.size), (traced, context.size)];
        linear = resample::side_by_side(graph, context, "split", &sources);
    }
    let matte = matte.map(|radiance| {
        let own = Context { scope: "matte.", ..context.clone() };
        taa::resolve(graph, &own, Composed { radiance, ..composed })
    });
    finish(graph, context, &sky, (linear, linear), matte)
}

/// Each signal is first reprojected from the previous frame, which also lists the texels that need
/// a ray. The ray passes then accumulate their samples into it.
fn trace_light(
    graph: &mut Graph,
    context: &Context,
    inputs: &Inputs,
    history_use: HistoryUse,
) -> Lighting {
    let settings = context.settings;
    let merges = !settings.denoise.separate && settings.indirect.enabled;
    let own_history = if merges { Ignored } else { history_use };

    let sun = reproject::start_signal(graph, context, inputs, Kind::Sun, own_history);
    let sun = direct::trace(graph, context, inputs, sun);
    let ambient = (settings.indirect.enabled || settings.ao.enabled).then(|| {
        let ambient = reproject::start_signal(graph, context, inputs, Kind::Ambient, own_history);
        let ambient = indirect::trace(graph, context, inputs, ambient);
        ao::trace(graph, context, inputs, ambient).signal
    });
    let lamps = context.features.lamps.then(|| {
        let lamps = reproject::start_signal(graph, context, inputs, Kind::Lamps, history_use);
        lamplight::trace(graph, context, inputs, lamps)
    });
    let reflections = context.features.specular.then(|| {
        let cloud_map = clouds::map(graph, context, inputs);
        reflection::trace(graph, context, inputs, cloud_map, history_use)
    });

    let (sun, ambient) = match ambient.filter(|_| merges) {
        Some(ambient) => {
            (None, Some(merge::add(graph, context, inputs, sun, ambient, history_use)))
        }
        None => (Some(sun), ambient),
    };
    Lighting { sun, ambient, lamps, reflections, ..Default::default() }
}

fn denoise(graph: &mut Graph, context: &Context, noisy: Lighting) -> Lighting {
    let mut denoise = |signal: Signal| filter::denoise(graph, context, signal);
    Lighting {
        sun: noisy.sun.map(&mut denoise),
        sun_filter: filter::last_iteration(context, Kind::Sun),
        ambient: noisy.ambient.map(&mut denoise),
        lamps: noisy.lamps.map(&mut denoise),
        reflections: noisy.reflections.map(|it| it.with_rough(denoise(it.rough))),
        reflection_filter: filter::last_iteration(context, Kind::Reflection),
    }
}

/// Post-processing. `exact` is the radiance to read back, and `radiance` the same in a format that
/// every device can filter.
fn finish(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    (exact, radiance): (ImageId, ImageId),
    matte: Option<ImageId>,
) -> Output {
    let filled = matte.map(|matte| backdrop::fill(graph, context, sky, exact, matte));
    let (linear, metered) = filled.map_or((exact, radiance), |it| (it.linear, it.metered));
    let exposure = exposure::meter(graph, context, sky, metered);
    let bloom = bloom::spread(graph, context, metered, exposure);
    let shown = if context.frame.transparent && matte.is_some() { linear } else { radiance };
    Output { linear, display: tonemap::apply(graph, context, shown, exposure, bloom, matte) }
}

/// Draws only the debug views that need no light, and returns their plain values.
pub fn draw_views(graph: &mut Graph, context: &Context, views: &[View]) -> Vec<ImageId> {
    let caustics = caustics::draw(graph, context);
    let sky = sky::prepare(graph, context, caustics);
    let gbuffer = gbuffer::prepare(graph, context);
    let gbuffer = gbuffer::trace(graph, context, &sky, gbuffer, None);
    let cache = cache::empty(graph);
    let inputs = Inputs::new(graph, context, &sky, &gbuffer, &cache, None);
    let horizon = horizon::march(graph, context, &inputs);
    let unlit = Lighting::default();
    let values = |&view: &View| debug_view::values(graph, context, &inputs, &unlit, horizon, view);
    views.iter().map(values).collect()
}
