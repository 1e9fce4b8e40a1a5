//! Where a frame has air, and how thick it is. `shaders/air` lights it.

use glam::Vec2;

use super::request::Frame;
use super::shaders::{AIR_SLICES, FAR};
use super::sun;
use crate::Settings;
use crate::cells::Offer;
use crate::settings::{FogSettings, SkyModel};

/// The depth in blocks up to which slices are about equal. Beyond it they grow with distance.
const NEAR_SLICES: f32 = 6.0;
/// Air that is not traced starts this far from the eye, or it would glow in every room.
const UNTRACED_START: f32 = 32.0;
/// Around a model, haze only blends the far floor into the sky.
const FLOOR_HAZE_START: f32 = 600.0;
/// The heights over the land at which mist thins, by day and at dawn.
const MIST_HEIGHTS: [f32; 2] = [0.2, 7.0];

#[derive(Clone, Copy)]
pub struct Air {
    /// Whether the light of the air before `fog_start` is traced. Otherwise there is none.
    pub is_traced: bool,
    pub fog_start: f32,
    /// As `air/slices.glsl` takes them.
    pub slices: Vec2,
}

impl Air {
    pub fn new(frame: &Frame, offer: Offer, is_under_water: bool) -> Self {
        let (settings, fog, eye) = (&frame.settings, &frame.settings.fog, frame.camera.eye);
        let [low, high] = [offer.bounds.min, offer.bounds.max].map(|end| end.as_dvec3());
        let nearest = eye.distance(eye.clamp(low, high)) as f32;
        let reach = match offer.whole {
            true => 1.5 * (low - eye).abs().max((high + 1.0 - eye).abs()).length() as f32,
            false => 16.0 * settings.world.radius as f32,
        };
        // How far the land is from the eye of a map means nothing, so it has no haze by itself.
        let is_map = offer.outdoors && frame.is_orthographic();
        let is_usual = offer.outdoors && !is_map && settings.sky.model == SkyModel::Atmosphere;
        let is_chosen = fog.density != FogSettings::default().density;
        let has_air = fog.enabled && fog.density > 0.0 && (is_usual || is_chosen);
        let is_traced = has_air && fog.shafts && !is_under_water;
        let fog_start = match () {
            () if is_traced => reach,
            () if has_air => UNTRACED_START,
            () if is_map || frame.has_backdrop() => FAR,
            () => reach.max(FLOOR_HAZE_START),
        };
        let scale = NEAR_SLICES + if offer.whole { nearest } else { 0.0 };
        let growth = (1.0 + reach / scale).log2() / AIR_SLICES as f32;
        Self { is_traced, fog_start, slices: Vec2::new(scale, growth) }
    }
}

/// Mist rises through the night, and the morning sun clears it.
pub fn mist_height(settings: &Settings) -> f32 {
    let ease = |from: f32, to: f32, at: f32| {
        let share = ((at - from) / (to - from)).clamp(0.0, 1.0);
        share * share * (3.0 - 2.0 * share)
    };
    let hours_since_noon = (settings.time.of_day + 12.0) % 24.0;
    let risen = 0.35 * ease(6.0, 8.5, hours_since_noon) + 0.65 * ease(10.0, 17.0, hours_since_noon);
    let [least, most] = MIST_HEIGHTS;
    least + (most - least) * risen * ease(0.6, 0.15, sun::sun_direction(settings).y)
}
