//! From radiance to the screen.

use glam::Vec3;

use super::exposure::exposing;
use crate::gpu::{BufferId, Graph, ImageId};
use crate::render::constants::water_extinction;
use crate::render::context::{COLOUR, Context, DISPLAY, or_placeholder};
use crate::render::shaders::{self, LUMINANCE, TonemapConstants, bind};
use crate::settings::{Colour, ExposureSettings};

/// White balance compensates for this many blocks of water for each block of the eye's depth. It is
/// above 1 because sunlight comes down at a slant, and goes on past the eye to what it lights.
const BALANCED_PATH: f32 = 1.6;
/// The most that red is raised over blue, as a natural logarithm. Deeper water stays blue.
const MAX_BALANCE: f32 = 1.3;

pub fn apply(
    graph: &mut Graph,
    context: &Context,
    radiance: ImageId,
    exposure: BufferId,
    bloom: Option<ImageId>,
    matte: Option<ImageId>,
) -> ImageId {
    let (settings, size) = (context.settings, context.frame.size);
    let constants = TonemapConstants {
        exposing: exposing(settings),
        white_balance: balance_under_water(context) * balance_for(settings.exposure.temperature),
        lamp_balance: f32::from(settings.exposure.auto) * settings.exposure.white_balance,
        saturation: settings.exposure.saturation,
        has_bloom: bloom.is_some().into(),
        bloom_strength: f32::from(bloom.is_some() && settings.bloom.enabled)
            * settings.bloom.strength,
        dither: f32::from(settings.exposure.dither),
        background: settings.scene.background.map_or(Vec3::ZERO, Colour::linear),
        is_transparent: context.frame.transparent.into(),
        curve: settings.exposure.curve as u32,
        corner: context.frame.corner(),
    };
    let [bloom, matte] = [bloom, matte].map(|image| or_placeholder(graph, image, COLOUR));
    let display = graph.image("display", DISPLAY, size);
    graph
        .pass("tonemap")
        .with(&context.scene)
        .read(bind::RADIANCE, radiance)
        .read(bind::EXPOSURE, exposure)
        .read(bind::BLOOM, bloom)
        .read(bind::MATTE, matte)
        .write(bind::DISPLAY, display)
        .constants(&constants)
        .dispatch(&shaders::TONEMAP, size);
    display
}

/// Under water, restores the red that daylight has lost on its way down, as a diver's eye does.
/// Near things then have their own colour, and only distance turns blue.
fn balance_under_water(context: &Context) -> Vec3 {
    let settings = context.settings;
    let Some(surface) = context.water_over_eye.filter(|_| settings.exposure.auto) else {
        return Vec3::ONE;
    };
    let depth = (surface - context.frame.camera.eye.y) as f32;
    let extinction = water_extinction(settings);
    let path = (BALANCED_PATH * depth).min(MAX_BALANCE / (extinction.x - extinction.z));
    let left = (-extinction * path).exp();
    left.dot(LUMINANCE) / left
}

/// The factors that show a black body of `kelvin` as white, by Planck's law at one wavelength for
/// each channel.
fn balance_for(kelvin: f32) -> Vec3 {
    const MICROMETRES: Vec3 = Vec3::new(0.61, 0.55, 0.465);
    const SECOND_RADIATION_CONSTANT: f32 = 14_388.0;
    let dimness = |kelvin: f32| (SECOND_RADIATION_CONSTANT / (MICROMETRES * kelvin)).exp() - 1.0;
    let factors = dimness(kelvin) / dimness(ExposureSettings::default().temperature);
    factors / factors.y
}
