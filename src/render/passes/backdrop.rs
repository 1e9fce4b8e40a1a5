//! A transparent or plain background in place of the sky and the floor.

use glam::Vec3;

use super::reference::path_camera;
use super::sky::Sky;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, EXACT, or_placeholder};
use crate::render::ray_list::bands;
use crate::render::shaders::{self, BackdropConstants, MatteConstants, bind};
use crate::settings::{Colour, ShadowMode};

/// Rays towards the sun and the sky from each pixel of the floor, if frames are averaged.
const RAYS: [u32; 2] = [1, 4];
/// The same if a single frame must do.
const SINGLE_FRAME_RAYS: [u32; 2] = [16, 48];
/// How far the floor's soft shade reaches, as a share of the scene's longest side.
const SHADE_REACH: f32 = 0.3;

/// A picture with its backdrop composited.
#[derive(Clone, Copy)]
pub struct Filled {
    /// Over the plain colour, or premultiplied by its alpha.
    pub linear: ImageId,
    /// The input of exposure and bloom.
    pub metered: ImageId,
}

/// The share of the backdrop that each pixel shows. The reference passes its number of samples so
/// far, and gets the mean over all of them.
pub fn trace_matte(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    samples_so_far: Option<u32>,
) -> Option<ImageId> {
    if !context.frame.has_backdrop() {
        return None;
    }
    let (settings, size, is_reference) = (context.settings, context.size, samples_so_far.is_some());
    let [sun_rays, sky_rays] =
        if is_reference || settings.taa.enabled { RAYS } else { SINGLE_FRAME_RAYS };
    let when = |is_on: bool, rays| if is_on && settings.scene.shadow > 0.0 { rays } else { 0 };
    let is_soft = settings.shadows.mode == ShadowMode::Soft;
    let sun_rays = when(true, if is_soft { sun_rays } else { 1 });
    let sky_rays = when(is_reference || settings.indirect.enabled || settings.ao.enabled, sky_rays);

    let matte = graph.image("matte", COLOUR, context.allocated_size);
    let mean = is_reference.then(|| graph.image("matte.mean", EXACT, size));
    let mean = or_placeholder(graph, mean, EXACT);
    let rays = 2 + sun_rays + sky_rays;
    for (first_row, band) in bands(size, rays, graph.device().threads()) {
        graph
            .pass("matte")
            .with(&context.scene)
            .with(sky)
            .rays_each(rays)
            .write(bind::MEAN, mean)
            .write(bind::MATTE, matte)
            .constants(&MatteConstants {
                first_row,
                is_reference: is_reference.into(),
                samples_so_far: samples_so_far.unwrap_or(0),
                camera: path_camera(context),
                opacity: settings.scene.shadow,
                sun_rays,
                sky_rays,
                reach: SHADE_REACH * context.scene_size.clamp(4.0, 1024.0),
            })
            .trace_rays(&shaders::MATTE, band);
    }
    Some(matte)
}

pub fn fill(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    radiance: ImageId,
    matte: ImageId,
) -> Filled {
    let (frame, size) = (context.frame, context.frame.size);
    let linear = graph.image("filled", EXACT, size);
    let metered = graph.transient("metered", COLOUR, size);
    let colour = context.settings.scene.background.map_or(Vec3::ZERO, Colour::linear);
    graph
        .pass("backdrop")
        .with(&context.scene)
        .with(sky)
        .read(bind::RADIANCE, radiance)
        .read(bind::MATTE, matte)
        .write(bind::FILLED, linear)
        .write(bind::METERED, metered)
        .constants(&BackdropConstants { colour, is_transparent: frame.transparent.into() })
        .dispatch(&shaders::FILL_BACKDROP, size);
    Filled { linear, metered }
}
