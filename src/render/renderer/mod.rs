//! The renderer's public face, and what it keeps from one frame to the next.

mod compiling;
mod cost;
mod map;
mod photograph;
mod presenter;
mod readback;
mod room;
mod staging;
mod unbound;
#[cfg(feature = "bench")]
mod yardstick;

use std::collections::VecDeque;
use std::sync::Arc;

use glam::UVec2;

use self::compiling::Needs;
pub use self::compiling::Priority;
pub use self::cost::Cost;
pub use self::photograph::Photograph;
pub use self::presenter::Presenter;
pub use self::readback::Pending;
use self::staging::SkyFile;
use self::unbound::UnboundContext;
use super::context::Output;
use super::frame::{self, Kept};
use super::light_change::LightChange;
use super::request::Frame;
use super::scene::ResidentScene;
use super::shortage::Shortage;
use super::stats::Stats;
use super::timings::{FrameTimings, HostTimes};
use crate::gpu::{Device, DeviceInfo, Executor, MemoryBudget, thread_time};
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

/// Draws frames of one scene on one device.
pub struct Renderer {
    device: Arc<Device>,
    executor: Executor,
    /// As it was given. An animated one may be resident as a rigged handle.
    source: Scene,
    scene: ResidentScene,
    sky: SkyFile,
    past: Past,
    host_times: VecDeque<HostTimes>,
    timings: VecDeque<FrameTimings>,
    /// The needs whose shaders have all been compiled.
    prepared: Vec<Needs>,
    keeps_going: bool,
    shortage: Shortage,
}

/// What the next frame builds on.
#[derive(Default)]
struct Past {
    frame: Option<Frame>,
    /// The one before that.
    earlier: Option<Frame>,
    output: Option<Output>,
    /// The size of the G-buffer's images.
    room: UVec2,
    count: u32,
    change: LightChange,
    kept: Kept,
}

impl Renderer {
    /// Opens a device without a display. [`Self::with_window`] opens one with.
    pub fn new(scene: Scene, options: &DeviceOptions) -> Result<Self> {
        Self::on_device(Device::headless(options.device.as_deref(), options.validate)?, scene)
    }

    /// As a window's, under validation, and with the faults that `VOXRAY_FAULT` would set.
    #[cfg(test)]
    pub(crate) fn with_faults(scene: Scene, faults: &str) -> Self {
        let mut device = Device::headless(None, true).unwrap();
        Arc::get_mut(&mut device).unwrap().inject(faults);
        Self { keeps_going: true, ..Self::on_device(device, scene).unwrap() }
    }

    /// As new, but with the pipelines that it has, which a software driver takes a second to load.
    #[cfg(all(test, feature = "bench"))]
    pub(crate) fn reused_for(mut self, scene: Scene) -> Self {
        let mut new = Self::on_device(self.device.clone(), scene).unwrap();
        std::mem::swap(&mut new.executor.compiler, &mut self.executor.compiler);
        Self { keeps_going: self.keeps_going, ..new }
    }

    pub(crate) fn on_device(device: Arc<Device>, scene: Scene) -> Result<Self> {
        Ok(Self {
            executor: Executor::new(&device)?,
            scene: ResidentScene::new(scene.clone(), device.info()),
            source: scene,
            sky: SkyFile::default(),
            device,
            past: Past::default(),
            host_times: VecDeque::new(),
            timings: VecDeque::new(),
            prepared: Vec::new(),
            keeps_going: false,
            shortage: Shortage::default(),
        })
    }

    /// Shows another scene from the next frame on.
    pub fn set_scene(&mut self, scene: Scene) {
        self.scene = ResidentScene::new(scene.clone(), self.device.info());
        self.source = scene;
        self.restart();
    }

    /// Forgets earlier frames, so that the next one is drawn as a first frame is.
    pub fn restart(&mut self) {
        self.past = Past::default();
        self.scene.forget_motion();
        self.executor.forget("history");
    }

    /// The device in use.
    pub fn device(&self) -> &DeviceInfo {
        self.device.info()
    }

    /// `None` if the driver does not tell.
    pub fn memory_budget(&self) -> Option<MemoryBudget> {
        self.device.memory_budget()
    }

    /// Whether [`Self::render`] would rather show less than fail, as suits a window. At first it
    /// fails, since a file must be as it was asked for.
    ///
    /// | When | It goes on | And tells through |
    /// | --- | --- | --- |
    /// | Memory runs short | With a smaller radius or scale | [`Stats::notice`] |
    /// | The sky's image cannot be read | Under the uniform sky | [`Stats::notice`] |
    /// | The source fails for a chunk | Without that chunk | [`Self::take_source_failure`] |
    pub fn keep_going(&mut self, is_wanted: bool) {
        if self.keeps_going != is_wanted {
            (self.keeps_going, self.shortage) = (is_wanted, Shortage::default());
        }
    }

    /// Refuses a frame that [`Self::render`] would refuse, without drawing anything.
    pub fn check(&self, frame: &Frame) -> Result<()> {
        frame.check(self.device().max_image_size)?;
        self.device().check_tracing(frame.settings.render.tracing)
    }

    /// Blocks until all of the world that `frame` can see is on the device. `progress` gets the
    /// chunks done and their total. If the scene's [`Source`](crate::Source) fails for a chunk,
    /// the others are loaded before that is reported.
    pub fn load(&mut self, frame: &Frame, mut progress: impl FnMut(usize, usize)) -> Result<()> {
        self.check(frame)?;
        let frame = &self.completed(frame);
        if self.scene.stats().chunks == 0 && !frame.is_part_of_map {
            self.check_room(&self.source, &frame.settings)?;
        }
        self.stage(frame)?;
        let loaded = self.scene.load(&mut self.executor, frame, &mut progress);
        loaded.or_else(|error| Err(self.recover(error)?))?;
        self.scene.take_failure()
    }

    /// Takes in the chunks that are ready, within `render.streaming_budget`, and submits a frame.
    /// It waits only if two frames are already in flight. If the scene's source has failed for a
    /// chunk, the frame is drawn without it, and that is reported once.
    pub fn render(&mut self, frame: &Frame) -> Result<()> {
        self.render_what_is_there(frame)?;
        if self.keeps_going { Ok(()) } else { self.scene.take_failure() }
    }

    /// How the scene's source has failed, for a chunk or in the far view, while the renderer
    /// [kept going](Self::keep_going). Each failure is given once.
    pub fn take_source_failure(&mut self) -> Option<Error> {
        self.scene.take_failure().err()
    }

    fn render_what_is_there(&mut self, frame: &Frame) -> Result<()> {
        self.check(frame)?;
        let mut frame = self.completed(frame);
        self.stage(&frame)?;
        self.keep_within_budget(&mut frame)?;
        loop {
            self.shortage.limit(&mut frame);
            // Old and new targets are both alive during a resize; a retry has only the new.
            let resized = self
                .past
                .frame
                .as_ref()
                .is_some_and(|last| last.traced_size() != frame.traced_size());
            let Err(error) = self.draw(&frame) else { return Ok(()) };
            let terrain_bytes = self.terrain_bytes();
            let error = self.recover(error)?;
            let retries = error.kind() == ErrorKind::OutOfMemory
                && (resized || self.keeps_going && self.shortage.tighten(&frame, terrain_bytes));
            if !retries {
                return Err(error);
            }
        }
    }

    /// With nothing left to give up, the frame is drawn all the same: a budget is only advice.
    fn keep_within_budget(&mut self, frame: &mut Frame) -> Result<()> {
        if self.keeps_going && self.shortage.is_over(|| self.device.memory_budget()) {
            self.shortage.limit(frame);
            if self.shortage.tighten(frame, self.terrain_bytes()) {
                // Memory goes back to the system only in whole blocks.
                self.drop_everything()?;
            }
        }
        Ok(())
    }

    fn terrain_bytes(&self) -> Option<u64> {
        (!self.scene.source().offer().whole).then(|| self.scene.stats().geometry_bytes)
    }

    fn draw(&mut self, frame: &Frame) -> Result<()> {
        let room = self.room_for(frame);
        self.executor.start_frame();
        let mut graph = self.executor.begin()?;
        let started = thread_time();
        self.scene.stream(&mut graph, frame)?;
        let (features, scene_change) = self.scene.advance(&mut graph, frame)?;

        let past = &mut self.past;
        past.change = past.change.advance(past.frame.as_ref(), frame, scene_change);
        if past.frame.as_ref() != Some(frame) || scene_change.anything {
            past.kept.reference = Default::default();
        }
        let previous = past.frame.as_ref().unwrap_or(frame);
        let (change, index, sky_image) = (past.change, past.count, self.sky.image_for(frame));
        let unbound = UnboundContext { frame, previous, room, features, change, index, sky_image };
        let context = unbound.bind(&mut graph, &mut self.scene);
        let streaming = thread_time() - started;
        let output = frame::draw(&mut graph, &context, &mut past.kept);
        graph.display(output.display);
        let total = thread_time() - started;
        graph.submit()?;

        self.executor.end_frame();
        past.earlier = past.frame.replace(frame.clone());
        (past.output, past.room) = (Some(output), room);
        past.count = past.count.wrapping_add(1);
        let freeing = self.executor.take_destruction_time();
        let [total_ms, streaming_ms] =
            [total, streaming].map(|time| (time + freeing).as_secs_f64() * 1e3);
        self.host_times.push_back(HostTimes { total_ms, streaming_ms });
        self.collect_timings();
        Ok(())
    }

    /// A lower scale draws into the corner of the images that are there. A higher one makes them
    /// as large as any scale could need, so that dynamic resolution allocates at most twice.
    fn room_for(&self, frame: &Frame) -> UVec2 {
        let traced = frame.traced_size();
        if self.past.frame.as_ref().is_none_or(|last| last.size != frame.size) {
            return traced;
        }
        let most = (frame.size.as_vec2() * self.shortage.most_scale()).round().as_uvec2();
        if traced.cmple(self.past.room).all() { self.past.room } else { traced.max(most) }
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
        self.scene = ResidentScene::new(self.scene.source().clone(), self.device.info());
        self.restart();
        self.executor.reset()
    }

    #[cfg(all(test, feature = "bench"))]
    pub(crate) fn release_build_buffers(&mut self) {
        self.executor.forget("build.");
    }

    /// Waits for the frames in flight. Fails if validation has reported an error.
    pub fn finish(&mut self) -> Result<()> {
        self.executor.finish()?;
        self.device.check_validation()
    }

    /// Fails if validation has reported an error. Unlike [`Self::finish`], it does not wait.
    pub fn check_validation(&self) -> Result<()> {
        self.device.check_validation()
    }

    /// Whether frames time each pass, as they do at first. Otherwise all shaders share one span,
    /// `passes`, which leaves a GPU free to overlap them.
    pub fn time_each_pass(&mut self, is_wanted: bool) {
        self.executor.times_each_pass = is_wanted;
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
            if let Some((timings, frame)) = timings.as_ref().zip(self.past.frame.as_ref()) {
                let pixels = frame.traced_size().element_product();
                self.past.kept.reference.observe(timings.gpu_ms, pixels);
            }
            self.timings.extend(timings);
        }
        self.timings.drain(..self.timings.len().saturating_sub(KEPT_TIMINGS));
    }

    /// What the renderer holds now.
    pub fn stats(&self) -> Stats {
        let sky = self.past.frame.as_ref().and_then(|frame| self.sky.failure_for(frame));
        Stats {
            target_bytes: self.executor.image_bytes(),
            device_bytes: self.device.allocated_bytes(),
            reference_samples: self.past.kept.reference.samples(),
            notice: self.shortage.notice().or(sky.map(Error::to_string)),
            ..self.scene.stats()
        }
    }
}
