//! From a frame to the context of its passes.

use std::sync::Arc;

use glam::UVec2;

use super::compiling::hit_shaders;
use crate::gpu::Graph;
use crate::render::air::Air;
use crate::render::constants::frame_constants;
use crate::render::context::Context;
use crate::render::features::Features;
use crate::render::light_change::LightChange;
use crate::render::passes::lamp_visibility;
use crate::render::request::Frame;
use crate::render::scene::ResidentScene;
use crate::render::shaders::{NO_LAMPS, bind};
use crate::sky_image::SkyImage;

/// A frame's [`Context`], as far as the host knows it before the scene is bound.
pub struct UnboundContext<'a> {
    pub frame: &'a Frame,
    pub previous: &'a Frame,
    pub room: UVec2,
    pub features: Features,
    pub change: LightChange,
    pub index: u32,
    pub sky_image: Option<Arc<SkyImage>>,
}

impl<'a> UnboundContext<'a> {
    pub fn bind(self, graph: &mut Graph, scene: &mut ResidentScene) -> Context<'a> {
        let Self { frame, previous, room, features, change, index, sky_image } = self;
        graph.trace_with(hit_shaders(frame, graph.device()));
        let bound = scene.bind(graph, frame);
        let (settings, size, scene, boxes) =
            (&frame.settings, frame.traced_size(), bound.bindings.clone(), bound.boxes);
        let mut context = Context {
            frame,
            previous,
            settings,
            scene,
            size,
            allocated_size: room,
            features,
            air: Air::new(frame, bound.offer, bound.water_over_eye.is_some()),
            sky_image,
            scene_size: bound.offer.bounds.size().max_element() as f32,
            origin: bound.origin,
            has_lamps: features.lamps && bound.lamp_root != NO_LAMPS,
            change,
            boxes,
            water_over_eye: bound.water_over_eye,
            index,
            scope: "",
        };
        let constants = graph.upload("setup", "frame", &[frame_constants(&context, &bound)]);
        context.scene.add(bind::FRAME, constants);
        let visibility = lamp_visibility::of_this_frame(graph, &context);
        context.scene.add(bind::LAMP_VISIBILITY, visibility);
        context
    }
}
