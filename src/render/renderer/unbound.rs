//! From a frame to the context of its passes.

use std::sync::Arc;

use glam::UVec2;

use crate::gpu::{Device, DeviceKind, Graph};
use crate::render::constants::frame_constants;
use crate::render::context::Context;
use crate::render::features::{Features, Options};
use crate::render::light_change::LightChange;
use crate::render::request::{Frame, Mode, View};
use crate::render::scene::ResidentScene;
use crate::render::shaders::bind;
use crate::settings::Tracing;
use crate::world::SkyImage;

/// Frames that agree in this share all pipelines that are slow to compile.
#[derive(PartialEq, Eq, Hash)]
pub struct Variant {
    options: Options,
    ray_queries: bool,
    real_time: bool,
    reference: bool,
    denoised_reference: bool,
    debug_view: bool,
    backdrop: bool,
}

impl Variant {
    pub fn of(frame: &Frame, features: Features, device: &Device) -> Self {
        Self {
            options: features.options(frame),
            ray_queries: match frame.settings.render.tracing {
                Tracing::Auto => device.info().kind == DeviceKind::Cpu,
                tracing => tracing == Tracing::Query,
            },
            real_time: !frame.is_reference(),
            reference: frame.mode != Mode::RealTime && frame.view == View::Final,
            denoised_reference: frame.is_denoised_reference(),
            debug_view: frame.view != View::Final,
            backdrop: frame.has_backdrop(),
        }
    }
}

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
    pub fn bind(
        self,
        graph: &mut Graph,
        scene: &mut ResidentScene,
        variant: &Variant,
    ) -> Context<'a> {
        let Self { frame, previous, room, features, change, index, sky_image } = self;
        graph.prefer_ray_queries(variant.ray_queries);
        let bound = scene.bind(graph, frame);
        let (settings, size, scene, boxes) =
            (&frame.settings, frame.traced_size(), bound.bindings.clone(), bound.boxes);
        let mut context = Context {
            frame,
            previous,
            settings,
            scene,
            size,
            room,
            features,
            sky_image,
            scene_size: bound.offer.bounds.size().max_element() as f32,
            change,
            boxes,
            water_over_eye: bound.water_over_eye,
            index,
            scope: "",
        };
        let constants = graph.upload("setup", "frame", &[frame_constants(&context, &bound)]);
        context.scene.add(bind::FRAME, constants);
        variant.options.iter().for_each(|&(name, value)| context.scene.option(name, value));
        context
    }
}
