//! Fills the frame's uniform block from the camera and the settings, relative to the scene's
//! origin.

use std::f32::consts::PI;

use glam::{DVec2, DVec3, IVec3, UVec2, Vec2, Vec3, Vec3Swizzles};

use super::context::Context;
use super::request::Frame;
use super::scene::Bound;
use super::shaders::{self, CLOUD_PERIOD, FrameConstants};
use super::{air, sun, tiles};
use crate::settings::{ReliefMode, ShadowMode, SkyModel, Stage};
use crate::sky_image::SkyImage;
use crate::{Camera, Projection, Settings};

/// Seconds after which waves and caustics repeat, so that their clock stays precise.
const ANIMATION_LOOP: f64 = 1200.0;

/// The height of a floor or a sea that the scene does not have.
const NOWHERE: f32 = shaders::AIR;

/// Extinction of red, green and blue relative to that of blue.
const WATER_COLOUR: Vec3 = Vec3::new(3.4, 1.35, 1.0);

/// The height of the clouds' underside, and how far below a model it is on the stage `sky`.
const CLOUD_BASE: f32 = 520.0;
const CLOUDS_BELOW: f32 = 1400.0;
const WIND: DVec2 = DVec2::new(0.8, 0.6);
/// Blocks that the clouds have drifted at second 0, which leaves the starting place in the sun.
const CLOUD_HEAD_START: f64 = 750.0;

pub fn frame_constants(context: &Context, scene: &Bound) -> FrameConstants {
    let Context { frame, previous, settings, features, .. } = *context;
    let origin = scene.origin;
    let relative = |height: f64| (height - f64::from(origin.y)) as f32;
    let offer = scene.offer;
    let floor = offer.floor.filter(|_| settings.scene.ground);
    let water = relative(offer.water_height(settings));
    let has_sea = offer.water || offer.far_sea;
    let soft = settings.shadows.mode == ShadowMode::Soft;
    let drifted = origin.xz().as_dvec2()
        - WIND * (CLOUD_HEAD_START + f64::from(settings.clouds.wind) * frame.seconds);
    let image = context.sky_image.as_deref();
    let own_sun = image.and_then(|image| image.sun);
    let sun_radius = own_sun.map_or(settings.shadows.softness.to_radians(), |sun| sun.radius);
    let own_direction = own_sun.map(|sun| sun::turned(sun.direction, settings));
    let is_aloft = offer.stage(settings) == Stage::Sky;
    let when = |enabled: bool, value: f32| if enabled { value } else { 0.0 };
    FrameConstants {
        view: view(frame, origin),
        previous_view: view(previous, origin),
        window: window(frame),
        origin,
        size: context.size.as_ivec2(),
        jitter: jitter(frame, context.index),
        previous_size: previous.traced_size().as_ivec2(),
        previous_jitter: jitter(previous, context.index.saturating_sub(1)),
        tile_pitch: tiles::grid(context.allocated_size).x,
        index: context.index,
        features: feature_bits(context, is_aloft),
        projection: frame.camera.projection as u32,
        pixel_cone: pixel_cone(frame),
        phase: (frame.seconds / ANIMATION_LOOP).rem_euclid(1.0) as f32,
        light_direction: own_direction.unwrap_or(sun::light_direction(settings)),
        light_tan_radius: when(soft, sun_radius.tan()),
        sun_direction: own_direction.unwrap_or(sun::sun_direction(settings)),
        sky_image: image.map(|image| sky_image(image, settings)).unwrap_or_default(),
        backdrop: match (frame.has_backdrop(), settings.scene.shadow_catcher) {
            (false, _) => shaders::BACKDROP_NONE,
            (true, false) => shaders::BACKDROP_SKY,
            (true, true) => shaders::BACKDROP_SKY_AND_FLOOR,
        },
        ground_height: floor.map_or(NOWHERE, |height| relative(height.into())),
        light_pool: light_pool(scene, settings),
        sea_height: if features.water && has_sea { water } else { NOWHERE },
        eye_medium: context.water_over_eye.map_or(shaders::AIR, relative),
        water_extinction: water_extinction(settings),
        wave_steepness: settings.water.waves,
        caustics: when(settings.water.caustics, settings.water.waves.min(1.0)),
        ripples_move: context.ripples_move().into(),
        fog_density: when(settings.fog.enabled, settings.fog.density / 1000.0),
        fog_height: settings.fog.height,
        fog_base: if has_sea { water } else { relative(offer.bottom().into()) },
        fog_start: context.air.fog_start,
        air_slices: context.air.slices,
        mist_density: when(features.horizon, settings.fog.mist),
        mist_height: air::mist_height(settings),
        cloud_base: if is_aloft { offer.bottom() as f32 - CLOUDS_BELOW } else { CLOUD_BASE },
        cloud_coverage: when(context.has_clouds(), settings.clouds.coverage),
        // Clouds cast no shadow on a model, which should always be well lit.
        cloud_shade: when(offer.outdoors, 0.8),
        cloud_offset: drifted.rem_euclid(DVec2::splat(CLOUD_PERIOD.into())).as_vec2(),
        cloud_step: (WIND * f64::from(settings.clouds.wind) * (frame.seconds - previous.seconds))
            .as_vec2(),
        chunk_reach: scene.loaded_reach,
        cutout_distance: when(settings.leaves.cutout, settings.leaves.distance).max(1e-3),
        relief_mode: settings.relief.mode as u32,
        relief_distance: settings.relief.distance,
        relief_depth: settings.relief.depth,
        relief_iterations: settings.relief.iterations,
        relief_steps: UVec2::new(settings.relief.steps, settings.relief.grazing_steps).as_vec2(),
        relief_shadow_steps: settings.relief.shadow_steps as f32,
        lamp_root: if features.lamps { scene.lamp_root } else { shaders::NO_LAMPS },
        lamp_anchor: scene.lamp_anchor,
        // A model may be a room that the sky never lights, so no lamp is faded there.
        lamp_cutoff: when(offer.outdoors, 0.03),
        lamp_strength: settings.lamps.strength,
        specular_depth: settings.reflections.depth,
        nan_replacement: when(frame.shows_nans, f32::NAN),
    }
}

fn feature_bits(context: &Context, is_aloft: bool) -> u32 {
    let Context { frame, settings, features, .. } = *context;
    let relief = &settings.relief;
    let bits = [
        (shaders::FEATURE_ATMOSPHERE, features.atmosphere),
        (shaders::FEATURE_HORIZON, features.horizon),
        (shaders::FEATURE_CACHE, settings.indirect.enabled && settings.indirect.cache),
        (shaders::FEATURE_SHADOWS, settings.shadows.mode != ShadowMode::Off),
        (shaders::FEATURE_SILHOUETTES, relief.mode == ReliefMode::Occlusion && relief.silhouettes),
        (shaders::FEATURE_WATER, features.water),
        (shaders::FEATURE_BOX_DEPTH, context.boxes.all > 0),
        (shaders::FEATURE_SPECULAR, features.specular),
        (shaders::FEATURE_IDS, frame.keeps_ids()),
        (shaders::FEATURE_EDITED, context.change.scene.is_edited),
        (shaders::FEATURE_AIR, context.air.is_traced),
        (shaders::FEATURE_RIM_LIGHT, settings.sky.model == SkyModel::Studio),
        (shaders::FEATURE_SKY_BELOW, is_aloft),
    ];
    bits.into_iter().filter(|(_, is_on)| *is_on).map(|(bit, _)| bit).sum()
}

/// The middle of a stage's pool of light, and one over its radius.
fn light_pool(Bound { offer, origin, .. }: &Bound, settings: &Settings) -> Vec3 {
    let size = offer.bounds.size().as_dvec3();
    let middle = offer.bounds.min.as_dvec3() + size / 2.0 - origin.as_dvec3();
    let tightness = match offer.stage(settings) {
        Stage::Studio => 1.0,
        Stage::Meadow => 0.7,
        _ => 0.0,
    };
    middle.xz().as_vec2().extend(tightness / size.length() as f32)
}

fn sky_image(image: &SkyImage, settings: &Settings) -> shaders::SkyImageConstants {
    shaders::SkyImageConstants {
        unit: image.unit * settings.sky.brightness,
        sun_unit: image.sun_unit * settings.sky.brightness,
        turn: settings.sky.turn / 360.0,
        cells: image.distribution.cells.as_ivec2(),
        chance: image.distribution.chance,
    }
}

/// The extinction coefficient, for each block of distance.
pub fn water_extinction(settings: &Settings) -> Vec3 {
    WATER_COLOUR * 20f32.ln() / settings.water.visibility
}

fn view(frame: &Frame, origin: IVec3) -> shaders::View {
    let mut camera = frame.camera;
    if camera.projection == Projection::Panorama {
        camera.pitch = 0.0;
    }
    let [right, up, forward] = camera.axes();
    let size = frame.whole_size().as_vec2();
    let eye = (camera.eye - DVec3::from(origin)).as_vec3();
    shaders::View { eye, right, up, forward, extent: half_height(&camera) * size / size.y }
}

fn half_height(camera: &Camera) -> f32 {
    let tangent = (0.5 * camera.fov).to_radians().tan();
    match camera.projection {
        Projection::Orthographic => (tangent * camera.focus_distance).clamp(1e-6, 1e9) as f32,
        _ => tangent as f32,
    }
}

fn window(frame: &Frame) -> [f32; 4] {
    let whole = frame.whole_size().as_vec2();
    let corner = frame.tile.map_or(Vec2::ZERO, |tile| tile.corner.as_vec2()) / whole;
    let size = frame.size.as_vec2() / whole;
    [corner.x, corner.y, size.x, size.y]
}

/// The ray cone of a pixel. With upscaling it is that of an output pixel, so textures stay sharp.
fn pixel_cone(frame: &Frame) -> Vec2 {
    let upscales = frame.settings.taa.enabled || frame.tile.is_some();
    let rows = if upscales { frame.whole_size().y } else { frame.traced_size().y } as f32;
    match frame.camera.projection {
        Projection::Perspective => Vec2::Y * 2.0 * half_height(&frame.camera) / rows,
        Projection::Orthographic => Vec2::X * 2.0 * half_height(&frame.camera) / rows,
        Projection::Panorama => Vec2::Y * PI / rows,
        Projection::Cubemap => Vec2::Y * 2.0 / rows,
    }
}

/// The Halton sequence, which is not correlated with the additive recurrences that sample rays.
fn jitter(frame: &Frame, index: u32) -> Vec2 {
    if !frame.is_jittered() || index == 0 {
        return Vec2::ZERO;
    }
    Vec2::new(radical_inverse(index, 2), radical_inverse(index, 3)) - 0.5
}

fn radical_inverse(index: u32, base: u32) -> f32 {
    if index == 0 {
        return 0.0;
    }
    ((index % base) as f32 + radical_inverse(index / base, base)) / base as f32
}
