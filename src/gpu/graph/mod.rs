//! The pass graph: passes say what they read and write, and barriers and timers follow.
//!
//! Commands are recorded as passes are declared. Resources are found by name and keep their
//! contents for as long as every frame declares them; a new one holds zeros.
//!
//! Declaring never fails. The first error is kept, everything after it is skipped, and
//! [`Graph::submit`] returns it, so the code of a frame reads as plain data flow.

mod barrier;
mod build;
mod compact;
mod executor;
mod pass;
mod pool;
mod slot;
#[cfg(test)]
mod tests;
mod transfer;

use std::sync::Arc;

use ash::vk;
use glam::UVec2;
use gpu_allocator::MemoryLocation;

use barrier::{Barrier, Usage};
pub use build::BlasInput;
pub use executor::Executor;
pub use pass::Bindings;
pub use pool::{BufferId, ImageId, ResourceId};
use pool::{Entry, Object};

use super::{Buffer, Device, Image, ImageDesc};
use crate::{Error, Result};

/// An image of this frame, and the same image as the frame before left it.
#[derive(Clone, Copy)]
pub struct History {
    /// It keeps the size that it was written at.
    pub previous: ImageId,
    pub current: ImageId,
}

/// The work of one submission.
pub struct Graph<'a> {
    executor: &'a mut Executor,
    error: Option<Error>,
    use_ray_queries: bool,
    passes: u64,
}

impl<'a> Graph<'a> {
    fn new(executor: &'a mut Executor) -> Self {
        Self { executor, error: None, use_ray_queries: false, passes: 0 }
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.executor.device
    }

    /// Traces from compute shaders instead of ray-tracing pipelines, if the device can.
    pub fn prefer_ray_queries(&mut self, prefer: bool) {
        self.use_ray_queries = prefer && self.device().has_ray_query();
    }

    /// A render target.
    pub fn image(&mut self, name: &str, format: vk::Format, size: UVec2) -> ImageId {
        self.texture(name, ImageDesc::target(format, size))
    }

    /// An image of any shape.
    pub fn texture(&mut self, name: &str, desc: ImageDesc) -> ImageId {
        let id = self.executor.pool.declare(name);
        if self.entry(id).image().is_none_or(|image| image.desc != desc) {
            self.create_image(id, desc);
        }
        ImageId(id)
    }

    /// A pair of render targets that swap each time they are declared.
    pub fn history(&mut self, name: &str, format: vk::Format, size: UVec2) -> History {
        let pool = &mut self.executor.pool;
        let (current, previous) = (pool.declare(name), pool.declare(&format!("{name}.previous")));
        pool.entries.swap(current, previous);
        if self.entry(previous).image().is_none() {
            self.create_image(previous, ImageDesc::target(format, size));
        }
        History { previous: ImageId(previous), current: self.image(name, format, size) }
    }

    /// What the next [`Self::history`] of this name will give as `previous`, for use until then.
    pub fn last_written(&self, name: &str) -> Option<ImageId> {
        self.executor.pool.find(name).filter(|id| self.entry(*id).image().is_some()).map(ImageId)
    }

    /// A buffer of at least `size` bytes.
    pub fn buffer(&mut self, name: &str, size: u64) -> BufferId {
        let id = self.scratch_buffer(name, size);
        if self.is_new(id) {
            self.clear_buffer(id);
        }
        id
    }

    /// The buffer that was last uploaded under this name, kept for another frame.
    pub fn kept_buffer(&mut self, name: &str) -> BufferId {
        self.buffer(name, 0)
    }

    /// A buffer of at least `size` bytes that is cleared each time it is declared.
    pub fn zeroed_buffer(&mut self, name: &str, size: u64) -> BufferId {
        let id = self.scratch_buffer(name, size);
        self.clear_buffer(id);
        id
    }

    /// A buffer of at least `size` bytes that starts with garbage.
    pub fn scratch_buffer(&mut self, name: &str, size: u64) -> BufferId {
        use vk::BufferUsageFlags as Flags;
        let id = self.executor.pool.declare(name);
        if self.entry(id).buffer().is_none_or(|buffer| buffer.size() < size) {
            let usage = Flags::STORAGE_BUFFER
                | Flags::UNIFORM_BUFFER
                | Flags::TRANSFER_DST
                | Flags::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
            // Headroom, so that a buffer that creeps up is not remade every frame.
            let size = (size + size / 4).next_multiple_of(16).max(16);
            let buffer = Buffer::new(self.device(), size, usage, MemoryLocation::GpuOnly);
            self.replace(id, buffer.map(Object::Buffer));
        }
        BufferId(id)
    }

    /// Whether the latest declaration made the resource, which so has lost its contents.
    pub fn is_new(&self, id: impl Into<ResourceId>) -> bool {
        self.entry(id.into().0).is_new
    }

    /// Makes an image ready for the fragment shader of a later submission.
    pub fn display(&mut self, image: ImageId) {
        self.record(None, &[(image.0, Usage::DISPLAY)], |_| Ok(()));
    }

    /// Submits what is recorded and goes on, so that no one submission trips the watchdog.
    pub fn flush(&mut self) {
        if self.error.is_none() {
            let result = self.executor.submit().and_then(|()| self.executor.start_recording());
            self.keep(result);
        }
    }

    /// Submits without waiting. After an error, the executor must be [reset](Executor::reset).
    pub fn submit(self) -> Result<()> {
        self.error.map_or_else(|| self.executor.submit(), Err)
    }

    fn entry(&self, id: usize) -> &Entry {
        &self.executor.pool.entries[id]
    }

    fn commands(&self) -> vk::CommandBuffer {
        self.executor.slots[0].commands
    }

    fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.error.get_or_insert(error)).ok()
    }

    fn replace(&mut self, id: usize, object: Result<Object>) {
        let object = self.keep(object).unwrap_or_default();
        let entry = &mut self.executor.pool.entries[id];
        (entry.object, entry.tracker, entry.is_new) = (object, Default::default(), true);
    }

    fn create_image(&mut self, id: usize, desc: ImageDesc) {
        self.replace(id, Image::new(self.device(), desc).map(Object::Image));
        self.initialise_image(ImageId(id));
    }

    /// Runs `commands` behind the barrier that `uses` need, timed as `name` if there is one.
    fn record(
        &mut self,
        name: Option<&str>,
        uses: &[(usize, Usage)],
        commands: impl FnOnce(&mut Self) -> Result<()>,
    ) {
        if self.error.is_some() {
            return;
        }
        let buffer = self.commands();
        let entered = name.is_some_and(|name| self.executor.slots[0].timer.enter(buffer, name));
        let mut barrier = Barrier::default();
        for (id, usage) in uses {
            self.executor.pool.entries[*id].tracker.track(*usage, &mut barrier);
        }
        self.passes += u64::from(entered);
        if self.device().faults.dropped_barrier != Some(self.passes) {
            // The trail is written by a transfer, which must wait with the pass itself.
            barrier.after.stage |= vk::PipelineStageFlags2::ALL_TRANSFER;
            self.place(barrier);
        }
        if entered {
            self.executor.slots[0].timer.leave_trail(buffer);
        }
        let result = commands(self);
        self.keep(result);
    }

    fn place(&self, barrier: Barrier) {
        if !barrier.is_needed() {
            return;
        }
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(barrier.before.stage)
            .src_access_mask(barrier.before.access)
            .dst_stage_mask(barrier.after.stage)
            .dst_access_mask(barrier.after.access)];
        let info = vk::DependencyInfo::default().memory_barriers(&barriers);
        // SAFETY: the command buffer is recording, and each access comes with a stage that has it.
        unsafe { self.device().raw.cmd_pipeline_barrier2(self.commands(), &info) };
    }

    /// For use inside `record`, which is skipped if any resource could not be made.
    fn image_of(&self, id: usize) -> &Image {
        self.entry(id).image().expect("the image was declared in this frame")
    }

    fn buffer_of(&self, id: usize) -> &Buffer {
        self.entry(id).buffer().expect("the buffer was declared in this frame")
    }
}
