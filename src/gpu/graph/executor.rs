//! Frames in flight, and all that outlives one graph.

use std::sync::Arc;
use std::time::Duration;

use ash::vk;

use super::barrier::Tracker;
use super::compiler::Compiler;
use super::download::Readbacks;
use super::pool::Pool;
use super::slot::Slot;
use super::transients::Transients;
use super::work::Work;
use super::{Graph, ImageId};
use crate::gpu::image::Sampler;
use crate::gpu::{Device, FRAMES_IN_FLIGHT, Image, PassTiming, thread_time};
use crate::{Error, ErrorKind, Result};

/// Spreads the cost of dropping many chunks at once over several frames.
const DESTRUCTIONS_PER_GRAPH: usize = 256;

/// Runs graphs, one after another.
pub struct Executor {
    pub(super) device: Arc<Device>,
    pub(super) pool: Pool,
    pub(super) transients: Transients,
    pub(super) tracker: Tracker,
    pub(super) readbacks: Readbacks,
    /// Of the frame that is being recorded.
    pub(super) work: Work,
    last_work: Work,
    pub compiler: Compiler,
    /// A timestamp waits for all work before it, which keeps a GPU from overlapping passes.
    pub times_each_pass: bool,
    pub(super) clamping: Sampler,
    pub(super) tiling: Sampler,
    /// From the slot that is recorded next to the one submitted last.
    pub(super) slots: Vec<Slot>,
    /// The passes of the frame whose first submissions have finished, and of whole frames.
    unfinished: Vec<PassTiming>,
    finished: Vec<Vec<PassTiming>>,
    destruction_time: Duration,
}

impl Executor {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        Ok(Self {
            device: device.clone(),
            pool: Pool::new(),
            transients: Transients::default(),
            tracker: Tracker::default(),
            readbacks: Readbacks::default(),
            work: Work::default(),
            last_work: Work::default(),
            compiler: Compiler::new(device)?,
            times_each_pass: true,
            clamping: Sampler::new(device, vk::SamplerAddressMode::CLAMP_TO_EDGE)?,
            tiling: Sampler::new(device, vk::SamplerAddressMode::REPEAT)?,
            slots: (0..FRAMES_IN_FLIGHT).map(|_| Slot::new(device)).collect::<Result<_>>()?,
            unfinished: Vec::new(),
            finished: Vec::new(),
            destruction_time: Duration::ZERO,
        })
    }

    /// Starts a graph, once the oldest frame in flight has finished.
    pub fn begin(&mut self) -> Result<Graph<'_>> {
        self.start_recording()?;
        Ok(Graph::new(self))
    }

    pub(super) fn start_recording(&mut self) -> Result<()> {
        self.retire(0)?;
        self.slots[0].begin()
    }

    pub(super) fn submit(&mut self) -> Result<()> {
        let slot = &mut self.slots[0];
        slot.timer.end(slot.commands);
        self.work.submissions += 1;
        self.work.barriers += u32::from(self.device.leaves_trail());
        // SAFETY: the command buffer is recording, with no label left open.
        unsafe { self.device.raw.end_command_buffer(slot.commands) }?;
        self.device.first_graph.get_or_init(|| self.device.next_serial());
        let serial = self.device.submit(slot.commands, &[], &[]).map_err(|it| self.explain(it))?;
        self.slots[0].serial = Some(serial);
        self.slots.rotate_left(1);
        Ok(())
    }

    /// Waits for every frame in flight.
    pub fn finish(&mut self) -> Result<()> {
        (0..FRAMES_IN_FLIGHT).try_for_each(|slot| self.retire(slot))
    }

    fn retire(&mut self, slot: usize) -> Result<()> {
        let Some(serial) = self.slots[slot].serial else { return Ok(()) };
        self.device.wait(serial).map_err(|error| self.explain(error))?;
        self.slots[slot].serial = None;
        let before = self.unfinished.last().map_or(0.0, |last| last.start_ms + last.ms);
        let passes = self.slots[slot].timer.read().map_err(|it| self.explain(it))?.into_iter();
        self.unfinished
            .extend(passes.map(|it| PassTiming { start_ms: before + it.start_ms, ..it }));
        if std::mem::take(&mut self.slots[slot].ends_frame) {
            self.finished.push(std::mem::take(&mut self.unfinished));
        }
        let started = thread_time();
        self.device.collect_garbage(serial, DESTRUCTIONS_PER_GRAPH);
        self.destruction_time += thread_time() - started;
        Ok(())
    }

    /// Adds the last pass that started to the report of a lost device.
    pub(super) fn explain(&mut self, error: Error) -> Error {
        if error.kind() != ErrorKind::DeviceLost {
            return error;
        }
        let mut newest_first = self.slots.iter_mut().rev();
        let pass = newest_first.find_map(|slot| slot.timer.last_reached()).unwrap_or("none");
        let pass = if self.device.leaves_trail() { pass } else { "run with VOXRAY_TRAIL=1 to see" };
        let remedy = "update the driver, or lower the size or the preset";
        Error::new(error.kind(), format!("{error} (last pass started: {pass}); {remedy}"))
    }

    /// The pass times of each frame that has finished since the last call, in order.
    pub fn take_timings(&mut self) -> Vec<Vec<PassTiming>> {
        std::mem::take(&mut self.finished)
    }

    /// The host time spent on destroying dropped objects since the last call.
    pub fn take_destruction_time(&mut self) -> Duration {
        std::mem::take(&mut self.destruction_time)
    }

    /// Makes the graphs submitted since the last call one frame, and drops the resources that none
    /// of them declared.
    pub fn end_frame(&mut self) {
        self.slots[FRAMES_IN_FLIGHT - 1].ends_frame = true;
        self.pool.release_unused();
        self.transients.release_unused();
        self.last_work = std::mem::take(&mut self.work);
    }

    /// Starts counting the work of a frame.
    pub fn start_frame(&mut self) {
        self.work = Work::default();
    }

    /// The work of the last frame.
    pub fn last_work(&self) -> &Work {
        &self.last_work
    }

    /// Drops the resources whose names start with `prefix`.
    pub fn forget(&mut self, prefix: &str) {
        self.pool.forget(prefix);
    }

    /// Drops every resource and frees all dropped memory now. After a graph has failed, this is
    /// the way back to a known state.
    pub fn reset(&mut self) -> Result<()> {
        (self.pool, self.transients) = (Pool::new(), Transients::default());
        self.readbacks = Readbacks::default();
        self.compiler.forget_binding_tables();
        // Dropped objects wait for one more submission.
        self.begin()?.submit()?;
        let serial = self.slots[FRAMES_IN_FLIGHT - 1].serial.unwrap_or(0);
        self.finish()?;
        self.unfinished.clear();
        self.device.collect_garbage(serial, usize::MAX);
        Ok(())
    }

    pub fn image(&self, id: ImageId) -> Option<&Image> {
        self.pool.entries.get(id.0)?.kept_image()
    }

    pub fn image_bytes(&self) -> u64 {
        self.pool.image_bytes(Image::bytes) + self.transients.bytes()
    }

    /// Without the textures, whose size does not depend on the picture's, and without the padding
    /// that each driver adds in its own way.
    pub fn target_bytes(&self) -> u64 {
        self.pool.image_bytes(|image| image.desc.target_bytes()) + self.transients.unpadded_bytes()
    }
}
