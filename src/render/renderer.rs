//! The renderer's public face, and what it keeps from one frame to the next.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use half::f16;

use super::constants::frame_constants;
use super::context::{Context, EXACT};
use super::features::{Features, Options};
use super::frame::{self, Output};
use super::light_change::LightChange;
use super::passes::reference::Reference;
use super::scene::ResidentScene;
use super::shaders::HIT_SHADERS;
use super::shortage::Shortage;
use super::timings::HostTimes;
use super::{Frame, FrameTimings, Mode, Picture, View};
use crate::gpu::{Device, DeviceInfo, DeviceKind, Executor, Image, Instance};
use crate::settings::Tracing;
use crate::{Error, ErrorKind, Result, Scene};

/// Timings that nobody collects are dropped beyond this many frames.
const KEPT_TIMINGS: usize = 10_000;

/// Which device a renderer uses, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// A number from `voxray devices`, or part of a name. `None` takes the best device.
    pub device: Option<String>,
    /// Turns on the Vulkan validation layer, whose errors make [`Renderer::finish`] fail.
    pub validate: bool,
}

/// Counts for the overlay.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stats {
    pub chunks: usize,
    pub pending_chunks: usize,
    pub triangles: u64,
    pub lamps: usize,
    pub geometry_bytes: u64,
    pub target_bytes: u64,
    /// All device memory in use.
    pub device_bytes: u64,
    pub reference_samples: u32,
    pub notice: Option<String>,
}

/// Draws frames of one scene on one device.
pub struct Renderer {
    device: Arc<Device>,
    executor: Executor,
    scene: ResidentScene,
    past: Past,
    host_times: VecDeque<HostTimes>,
    timings: VecDeque<FrameTimings>,
    /// A window would rather show less of the world than stop; a file must be as asked for.
    pub(super) may_shrink: bool,
    shortage: Shortage,
    compiled: HashSet<Variant>,
}

/// Frames that agree in this share all pipelines that are slow to compile.
#[derive(PartialEq, Eq, Hash)]
struct Variant {
    options: Options,
    ray_queries: bool,
    real_time: bool,
    reference: bool,
    debug_view: bool,
}

/// What the next frame builds on.
#[derive(Default)]
struct Past {
    frame: Option<Frame>,
    output: Option<Output>,
    count: u32,
    change: LightChange,
    reference: Reference,
}

impl Renderer {
    /// Opens a device without a display.
    pub fn new(scene: Scene, options: &DeviceOptions) -> Result<Self> {
        let instance = Instance::new(options.validate, &[])?;
        let device = Device::open(instance, options.device.as_deref(), None)?;
        Ok(Self { may_shrink: false, ..Self::on_device(device, scene)? })
    }

    pub(crate) fn on_device(device: Arc<Device>, scene: Scene) -> Result<Self> {
        Ok(Self {
            executor: Executor::new(&device, &HIT_SHADERS)?,
            scene: ResidentScene::new(scene, device.info()),
            device,
            past: Past::default(),
            host_times: VecDeque::new(),
            timings: VecDeque::new(),
            may_shrink: true,
            shortage: Shortage::default(),
            compiled: HashSet::new(),
        })
    }

    /// Shows another scene from the next frame on.
    pub fn set_scene(&mut self, scene: Scene) {
        self.scene = ResidentScene::new(scene, self.device.info());
        self.restart();
    }

    /// Forgets earlier frames, so that the next one is drawn as a first frame is.
    pub fn restart(&mut self) {
        self.past = Past::default();
        self.executor.forget("history");
    }

    /// The device in use.
    pub fn device(&self) -> &DeviceInfo {
        self.device.info()
    }

    /// Refuses a frame that [`Self::render`] would refuse, without drawing anything.
    pub fn check(&self, frame: &Frame) -> Result<()> {
        frame.check(self.device().max_image_size)
    }

    /// Blocks until all of the world that `frame` can see is on the device. `progress` gets the
    /// chunks done and their total. If the scene's [`Source`](crate::Source) fails for a chunk,
    /// the others are loaded before that is reported.
    pub fn load(&mut self, frame: &Frame, mut progress: impl FnMut(usize, usize)) -> Result<()> {
        self.check(frame)?;
        let loaded = self.scene.load(&mut self.executor, frame, &mut progress);
        loaded.or_else(|error| Err(self.recover(error)?))?;
        self.scene.take_failure()
    }

    /// Takes in the chunks that are ready, within `render.streaming_budget`, and submits a frame.
    /// It waits only if two frames are already in flight. If the scene's source has failed for a
    /// chunk, the frame is drawn without it, and that is reported once.
    pub fn render(&mut self, frame: &Frame) -> Result<()> {
        self.check(frame)?;
        let mut frame = frame.clone();
        self.keep_within_budget(&mut frame)?;
        loop {
            self.shortage.limit(&mut frame);
            // Old and new targets are both alive in the frame of a resize; a retry has only the new.
            let resized = self
                .past
                .frame
                .as_ref()
                .is_some_and(|last| last.traced_size() != frame.traced_size());
            let Err(error) = self.draw(&frame) else { return self.scene.take_failure() };
            let terrain_bytes = self.terrain_bytes();
            let error = self.recover(error)?;
            let retries = error.kind() == ErrorKind::OutOfMemory
                && (resized || self.may_shrink && self.shortage.tighten(&frame, terrain_bytes));
            if !retries {
                return Err(error);
            }
        }
    }

    /// With nothing left to give up, the frame is drawn all the same: a budget is only advice.
    fn keep_within_budget(&mut self, frame: &mut Frame) -> Result<()> {
        if self.may_shrink && self.shortage.is_over(|| self.device.memory_budget()) {
            self.shortage.limit(frame);
            if self.shortage.tighten(frame, self.terrain_bytes()) {
                // Memory goes back to the system only in whole blocks.
                self.drop_everything()?;
            }
        }
        Ok(())
    }

    fn terrain_bytes(&self) -> Option<u64> {
        (!self.scene.contents().offer.whole).then(|| self.scene.stats().geometry_bytes)
    }

    fn draw(&mut self, frame: &Frame) -> Result<()> {
        let (settings, features) = (&frame.settings, self.features(frame));
        let variant = self.variant(frame, features);
        let mut graph = self.executor.begin()?;
        let started = Instant::now();
        graph.prefer_ray_queries(variant.ray_queries);

        self.scene.stream(&mut graph, frame)?;
        let (mut shared, scene_change) = self.scene.bind(&mut graph, frame, features)?;
        let streaming = started.elapsed();

        let past = &mut self.past;
        past.change = past.change.advance(past.frame.as_ref(), frame, scene_change.light);
        if past.frame.as_ref() != Some(frame) || scene_change.anything {
            past.reference = Reference::default();
        }
        let previous = past.frame.as_ref().unwrap_or(frame);
        variant.options.iter().for_each(|&(name, value)| shared.option(name, value));
        let mut context = Context {
            frame,
            previous,
            settings,
            shared,
            size: frame.traced_size(),
            features,
            change: past.change,
            index: past.count,
        };
        let constants = frame_constants(&context, &self.scene);
        context.shared.add("frame", graph.upload("setup", "frame", &[constants]));
        let output = frame::draw(&mut graph, &mut context, &mut past.reference);
        graph.display(output.display);
        let total = started.elapsed();
        graph.submit()?;

        self.executor.end_frame();
        (past.frame, past.output) = (Some(frame.clone()), Some(output));
        past.count = past.count.wrapping_add(1);
        let freeing = self.executor.take_destruction_time();
        let [total_ms, streaming_ms] =
            [total, streaming].map(|time| (time + freeing).as_secs_f64() * 1e3);
        self.host_times.push_back(HostTimes { total_ms, streaming_ms });
        self.collect_timings();
        if self.compiled.insert(variant) {
            self.executor.save_pipelines();
        }
        Ok(())
    }

    /// Whether drawing `frame` may keep the driver compiling for seconds.
    pub(crate) fn must_compile_for(&self, frame: &Frame) -> bool {
        !self.compiled.contains(&self.variant(frame, self.features(frame)))
    }

    pub(crate) fn features(&self, frame: &Frame) -> Features {
        Features::new(&frame.settings, self.scene.contents())
    }

    fn variant(&self, frame: &Frame, features: Features) -> Variant {
        Variant {
            options: features.options(frame),
            ray_queries: match frame.settings.render.tracing {
                Tracing::Auto => self.device.info().kind == DeviceKind::Cpu,
                tracing => tracing == Tracing::Query,
            },
            real_time: !frame.is_reference(),
            reference: frame.mode != Mode::RealTime && frame.view == View::Final,
            debug_view: frame.view != View::Final,
        }
    }

    /// A failed graph leaves uploads half done, so everything is dropped and loaded again.
    /// Hands `error` back, unless that fails too.
    fn recover(&mut self, error: Error) -> Result<Error> {
        if error.kind() != ErrorKind::DeviceLost {
            self.drop_everything()?;
        }
        Ok(error)
    }

    fn drop_everything(&mut self) -> Result<()> {
        self.set_scene(self.scene.source().clone());
        self.executor.reset()
    }

    #[cfg(test)]
    pub(crate) fn release_build_buffers(&mut self) {
        self.executor.forget("build.");
    }

    /// Waits for the frames in flight. Fails if validation has reported an error.
    pub fn finish(&mut self) -> Result<()> {
        self.executor.finish()?;
        self.device.check_validation()
    }

    /// The last frame as it is shown, in sRGB.
    pub fn read_display(&mut self) -> Result<Picture<u8>> {
        let (image, size) = self.last_frame().map(|(output, size)| (output.display, size))?;
        let texels = self.executor.begin()?.submit_and_download(image)?;
        Ok(Picture::from_rgba(size, &texels, |value: u8| value))
    }

    /// The last frame before exposure, bloom and tone mapping; for a debug view, its plain values.
    pub fn read_linear(&mut self) -> Result<Picture<f32>> {
        let (image, size) = self.last_frame().map(|(output, size)| (output.linear, size))?;
        let exact = self.executor.image(image).is_some_and(|image| image.format() == EXACT);
        let graph = self.executor.begin()?;
        Ok(if exact {
            Picture::from_rgba(size, &graph.submit_and_download(image)?, |value: f32| value)
        } else {
            Picture::from_rgba(size, &graph.submit_and_download(image)?, f16::to_f32)
        })
    }

    fn last_frame(&self) -> Result<(Output, glam::UVec2)> {
        let size = self.past.frame.as_ref().map(|frame| frame.size);
        self.past.output.zip(size).ok_or_else(|| Error::usage("no frame has been rendered yet"))
    }

    /// The times of the frames that have finished since the last call. The builds of
    /// [`Self::load`] count towards the frame after them.
    pub fn take_timings(&mut self) -> Vec<FrameTimings> {
        self.collect_timings();
        self.timings.drain(..).collect()
    }

    fn collect_timings(&mut self) {
        for passes in self.executor.take_timings() {
            let timings = self.host_times.pop_front().map(|host| FrameTimings::new(host, passes));
            self.timings.extend(timings);
        }
        self.timings.drain(..self.timings.len().saturating_sub(KEPT_TIMINGS));
    }

    pub(crate) fn stats(&self) -> Stats {
        Stats {
            target_bytes: self.executor.image_bytes(),
            device_bytes: self.device.allocated_bytes(),
            reference_samples: self.past.reference.samples(),
            notice: self.shortage.notice(),
            ..self.scene.stats()
        }
    }

    /// The last frame as it is shown, ready for a fragment shader.
    pub(crate) fn output(&self) -> Option<&Image> {
        self.executor.image(self.past.output?.display)
    }
}
