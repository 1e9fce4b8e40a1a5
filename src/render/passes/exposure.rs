//! Automatic exposure and white balance.

use glam::{UVec2, Vec2};

use super::sky::Sky;
use crate::Settings;
use crate::gpu::{BufferId, Graph, ImageId};
use crate::render::context::Context;
use crate::render::shaders::{self, Exposing, Exposure, ExposureConstants, PROBES_ACROSS, bind};
use crate::settings::ToneCurve;

/// The time constants of adaptation to brightness and to colour, in seconds. A longer one for
/// brightness lags behind a flight. It is the same both ways, since adapting faster to brightness
/// would darken a scene among lamps.
const ADAPTATION_TIMES: Vec2 = Vec2::new(0.15, 0.3);

/// In the first frames the light is still converging, so exposure follows it at once.
const FIRST_FRAMES: u32 = 8;

pub fn meter(graph: &mut Graph, context: &Context, sky: &Sky, radiance: ImageId) -> BufferId {
    let exposure = graph.buffer("history.exposure", size_of::<Exposure>() as u64);
    if !context.settings.exposure.auto || context.frame.tile.is_some() {
        return exposure;
    }
    let at_once =
        graph.is_new(exposure) || context.index < FIRST_FRAMES || context.frame.is_reference();
    let left = (-context.frame_seconds() / ADAPTATION_TIMES).exp();
    let probes = probe_light(graph, context, sky);
    let adaptation = if at_once { Vec2::ONE } else { 1.0 - left };
    adapt(graph, "exposure", (radiance, probes), exposure, adaptation);
    exposure
}

/// Moves `exposure` by the shares `adaptation` towards that which suits a picture and the probes of
/// its light.
pub fn adapt(
    graph: &mut Graph,
    pass: &str,
    (radiance, probes): (ImageId, Option<BufferId>),
    exposure: BufferId,
    adaptation: Vec2,
) {
    let constants = ExposureConstants { adaptation, has_probes: probes.is_some().into() };
    let probes = probes.unwrap_or_else(|| graph.buffer("no_light_probes", 16));
    graph
        .pass(pass)
        .read(bind::RADIANCE, radiance)
        .read(bind::LIGHT_PROBES, probes)
        .write(bind::EXPOSURE, exposure)
        .constants(&constants)
        .dispatch(&shaders::EXPOSURE, UVec2::ONE);
}

/// The settings as `post/highlights.glsl` takes them.
pub fn exposing(Settings { exposure, .. }: &Settings) -> Exposing {
    Exposing {
        stops: exposure.compensation,
        metered: f32::from(exposure.auto),
        local: if exposure.curve == ToneCurve::Neutral { 0.0 } else { exposure.local },
    }
}

/// `None` where all light counts as white.
fn probe_light(graph: &mut Graph, context: &Context, sky: &Sky) -> Option<BufferId> {
    let is_wanted = context.settings.exposure.white_balance > 0.0 && !context.is_under_water();
    (is_wanted && context.has_lamps).then(|| {
        let probes = graph.scratch_buffer("light_probes", 16 * u64::from(PROBES_ACROSS.pow(2)));
        graph
            .pass("exposure.probes")
            .with(&context.scene)
            .with(sky)
            .write(bind::LIGHT_PROBES, probes)
            .trace_rays(&shaders::PROBE_LIGHT, UVec2::splat(PROBES_ACROSS));
        probes
    })
}
