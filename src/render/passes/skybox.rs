//! The living skybox. `gbuffer/skybox.glsl` describes what it holds.

use glam::{DVec3, UVec2, Vec3};

use super::boxes;
use super::gbuffer::GBuffer;
use super::sky::Sky;
use crate::Projection;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{Context, FOUR_WORDS};
use crate::render::ray_list::{RayList, Rays, bands};
use crate::render::shaders::{self, BakeConstants, SkyboxConstants, bind};
use crate::render::sun;
use crate::settings::ReliefMode;

/// Texels for each pixel, along one axis, in the middle of a face. Its edges have more.
const DENSITY: f64 = 1.25;
/// Faces of this size take 400 MB.
const MAX_SIDE: f64 = 2048.0;
/// A view that would get fewer texels for each pixel is traced as usual.
const MIN_DENSITY: f64 = 0.75;
/// From the middle of a face to its corner, in radians.
const FACE_REACH: f64 = 0.956;
/// The relief's self-shadowing is baked, so it is baked again once the sun has turned by this much.
const SUN_STEP: f32 = 0.05;

/// Which faces are baked, and for which eye, size and sun.
#[derive(Default)]
pub struct Skybox {
    place: Option<(DVec3, u32)>,
    sun: Vec3,
    baked: [bool; 6],
}

/// Fills the pixels that show static chunks, and returns the list of the rest. `None` if it fills
/// none, as while the eye or the chunks are still changing.
pub fn look_up(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    gbuffer: &GBuffer,
    skybox: &mut Skybox,
) -> Option<RayList> {
    let place = side(context).map(|side| (context.frame.camera.eye, side));
    let sun = sun::light_direction(context.settings);
    let is_outdated = context.settings.relief.mode == ReliefMode::Occlusion
        && sun.distance(skybox.sun) > SUN_STEP;
    if place != skybox.place
        || context.change.is_cut
        || context.change.scene.cells_change
        || context.change.scene.is_loading
        || is_outdated
    {
        *skybox = Skybox { place, sun, baked: [false; 6] };
        return None;
    }
    let (_, side) = place?;
    let faces = graph.image("history.skybox", FOUR_WORDS, side * UVec2::new(3, 2));
    if graph.is_new(faces) {
        skybox.baked = [false; 6];
    }
    for face in (0..6).filter(|&face| is_in_view(context, face)) {
        if !std::mem::replace(&mut skybox.baked[face], true) {
            bake(graph, context, sky, faces, face as i32, side);
        }
    }

    let boxes = boxes::draw_depth(graph, context, context.boxes.all);
    let to_trace = RayList::new(graph, context, Rays::Primary, 1);
    gbuffer
        .filled_by(graph.pass("gbuffer.skybox"), context, sky)
        .read(bind::SKYBOX, faces)
        .read(bind::BOX_DEPTH, boxes)
        .write_all(&to_trace)
        .constants(&SkyboxConstants { side: side as i32 })
        .dispatch(&shaders::SKYBOX_VIEWS, context.size);
    Some(to_trace)
}

fn bake(graph: &mut Graph, context: &Context, sky: &Sky, faces: ImageId, face: i32, side: u32) {
    for (first_row, size) in bands(UVec2::splat(side), 1, graph.device().threads()) {
        graph
            .pass("skybox")
            .with(&context.scene)
            .with(sky)
            .write(bind::SKYBOX, faces)
            .constants(&BakeConstants { face, side: side as i32, first_row })
            .trace_rays(&shaders::BAKE_SKYBOX, size);
    }
}

/// The side of a face in texels, if a skybox can serve the frame.
fn side(context: &Context) -> Option<u32> {
    let camera = &context.frame.camera;
    let pixels = f64::from(context.frame.size.y) / (0.5 * camera.fov).to_radians().tan();
    let suits = camera.projection == Projection::Perspective && MIN_DENSITY * pixels <= MAX_SIDE;
    // The view of instances needs the ids of chunks, which are not baked.
    let is_wanted = context.settings.render.skybox && context.frame.view != crate::View::Instance;
    (is_wanted && suits).then(|| (DENSITY * pixels).clamp(1.0, MAX_SIDE).ceil() as u32)
}

fn is_in_view(context: &Context, face: usize) -> bool {
    let (camera, size) = (&context.frame.camera, context.frame.size.as_dvec2());
    let to_corner = ((0.5 * camera.fov).to_radians().tan() * (size + 1.0).length() / size.y).atan();
    let axis = DVec3::AXES[face / 2] * if face.is_multiple_of(2) { 1.0 } else { -1.0 };
    camera.forward().angle_between(axis) < to_corner + FACE_REACH
}
