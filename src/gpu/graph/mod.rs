//! The pass graph: passes say what they read and write, and barriers and timers follow.
//!
//! Resources are found by name and keep their contents for as long as every frame declares them; a
//! new one holds zeros. Transient images last only from their first pass to their last, and share
//! their memory.
//!
//! Transfers and builds are recorded at once. Shader passes wait until something needs their
//! results, and are then sorted into levels with one barrier each.
//!
//! Declaring never fails. The first error is kept, everything after it is skipped, and
//! [`Graph::submit`] returns it, so the code of a frame reads as plain data flow.

mod aliasing;
mod barrier;
mod build;
mod compact;
mod compiler;
mod dispatch;
mod download;
mod executor;
mod pass;
mod pool;
mod schedule;
mod slot;
#[cfg(test)]
mod tests;
mod transfer;
mod transients;
mod warmer;
mod work;

use std::sync::Arc;

use ash::vk;
use glam::UVec2;
use gpu_allocator::MemoryLocation;

use barrier::{Barrier, Usage};
pub use build::BlasInput;
use dispatch::Dispatch;
pub use dispatch::{RAYS_PER_MILLISECOND, RAYS_PER_SUBMISSION};
pub use executor::Executor;
pub use pass::{Bindings, Pass};
pub use pool::{BufferId, ImageId, MOST_BOUND_BYTES, ResourceId};
use pool::{Entry, Object, with_headroom};
use schedule::Step;
pub use work::{Coverage, Work};

use super::{Buffer, Device, HitShaders, Image, ImageDesc};
use crate::{Error, Result};

/// An image of this frame, and the same image as the frame before left it.
#[derive(Clone, Copy)]
pub struct History {
    /// It keeps the size that it was written at.
    pub previous: ImageId,
    pub current: ImageId,
}

/// The work of one submission, or of several if it is [too long](RAYS_PER_SUBMISSION) for one.
pub struct Graph<'a> {
    executor: &'a mut Executor,
    error: Option<Error>,
    hits: Option<&'static HitShaders>,
    pending: Vec<Dispatch>,
    /// The transient images of passes that have run, which no later pass may use.
    expired: Vec<usize>,
    /// In the submission that is being recorded.
    rays: u64,
    /// In the whole graph.
    barriers: u64,
}

impl<'a> Graph<'a> {
    fn new(executor: &'a mut Executor) -> Self {
        let (pending, expired) = (Vec::new(), Vec::new());
        Self { executor, error: None, hits: None, pending, expired, rays: 0, barriers: 0 }
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.executor.device
    }

    /// Traces by ray-tracing pipelines with these stages, and not by ray queries.
    pub fn trace_with(&mut self, hits: Option<&'static HitShaders>) {
        self.hits = hits;
    }

    /// A render target.
    pub fn image(&mut self, name: &str, format: vk::Format, size: UVec2) -> ImageId {
        self.texture(name, ImageDesc::target(format, size))
    }

    /// An image of any shape.
    pub fn texture(&mut self, name: &str, desc: ImageDesc) -> ImageId {
        let id = self.executor.pool.declare(name);
        if self.entry(id).kept_image().is_none_or(|image| image.desc != desc) {
            self.create_image(id, desc);
        }
        ImageId(id)
    }

    /// A render target that starts with garbage, and that only shader passes can use.
    pub fn transient(&mut self, name: &str, format: vk::Format, size: UVec2) -> ImageId {
        let (id, desc) = (self.executor.pool.declare(name), ImageDesc::target(format, size));
        if !matches!(self.entry(id).object, Object::Transient(old, _) if old == desc) {
            self.replace(id, Ok(Object::Transient(desc, None)));
        }
        self.expired.retain(|&it| it != id);
        ImageId(id)
    }

    /// A render target that the frame reads and only then writes. The two ids are the same, unless
    /// the size has changed.
    pub fn history_in_place(&mut self, name: &str, format: vk::Format, size: UVec2) -> History {
        let id = self.executor.pool.declare(name);
        if self.entry(id).kept_image().is_some_and(|image| image.size() != size) {
            return self.history(name, format, size);
        }
        let image = self.image(name, format, size);
        History { previous: image, current: image }
    }

    /// A pair of render targets that swap each time they are declared.
    pub fn history(&mut self, name: &str, format: vk::Format, size: UVec2) -> History {
        let pool = &mut self.executor.pool;
        let (current, previous) = (pool.declare(name), pool.declare(&format!("{name}.previous")));
        pool.entries.swap(current, previous);
        self.executor.tracker.swap(current, previous);
        if self.entry(previous).image().is_none() {
            self.create_image(previous, ImageDesc::target(format, size));
        }
        History { previous: ImageId(previous), current: self.image(name, format, size) }
    }

    /// A buffer of at least `size` bytes.
    pub fn buffer(&mut self, name: &str, size: u64) -> BufferId {
        let id = self.scratch_buffer(name, size);
        if self.is_new(id) {
            self.fill_buffer(id, 0);
        }
        id
    }

    /// The buffer that was last uploaded under this name, kept for another frame.
    pub fn kept_buffer(&mut self, name: &str) -> BufferId {
        self.buffer(name, 0)
    }

    /// A buffer of at least `size` bytes that starts with garbage.
    pub fn scratch_buffer(&mut self, name: &str, size: u64) -> BufferId {
        use vk::BufferUsageFlags as Flags;
        let id = self.executor.pool.declare(name);
        if self.entry(id).buffer().is_none_or(|buffer| buffer.size() < size) {
            let usage = Flags::STORAGE_BUFFER
                | Flags::UNIFORM_BUFFER
                | Flags::UNIFORM_TEXEL_BUFFER
                | Flags::TRANSFER_SRC
                | Flags::TRANSFER_DST
                | Flags::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
            let size = with_headroom(size);
            let buffer = Buffer::new(self.device(), size, usage, MemoryLocation::GpuOnly);
            self.replace(id, buffer.map(Object::Buffer));
            if let Some(word) = self.device().faults.garbage {
                self.fill_buffer(BufferId(id), word);
            }
        }
        BufferId(id)
    }

    /// Frees a buffer that this frame has not used yet, so that it can be made anew and smaller.
    pub fn discard(&mut self, BufferId(id): BufferId) {
        self.executor.pool.entries[id] = Default::default();
    }

    /// A buffer of at least `size` bytes that the last frame kept.
    pub fn find_buffer(&self, name: &str, size: u64) -> Option<BufferId> {
        let suits =
            |id: &usize| self.entry(*id).buffer().is_some_and(|buffer| buffer.size() >= size);
        self.executor.pool.find(name).filter(suits).map(BufferId)
    }

    /// Whether the latest declaration made the resource, which so has lost its contents.
    pub fn is_new(&self, id: impl Into<ResourceId>) -> bool {
        self.entry(id.into().0).is_new
    }

    /// Of an image that outlives the graph.
    pub fn size_of(&self, image: ImageId) -> Option<UVec2> {
        self.entry(image.0).kept_image().map(|image| image.size())
    }

    /// Makes an image ready for the fragment shader of a later submission.
    pub fn display(&mut self, image: ImageId) {
        self.record(None, &[(image.0, Usage::DISPLAY)], |_| Ok(()));
    }

    /// Submits without waiting. After an error, the executor must be [reset](Executor::reset).
    pub fn submit(mut self) -> Result<()> {
        self.end()
    }

    fn end(&mut self) -> Result<()> {
        self.run_pending();
        self.error.take().map_or_else(|| self.executor.submit(), Err)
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
        self.run_pending_before(&[(id, Usage::COPY_TO)]);
        let object = self.keep(object).unwrap_or_default();
        let entry = &mut self.executor.pool.entries[id];
        (entry.object, entry.is_new) = (object, true);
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
        self.run_pending_before(uses);
        if self.error.is_some() {
            return;
        }
        let entered = name.is_some_and(|name| self.enter(name, name));
        self.synchronise(uses, &[]);
        self.leave_trail(entered);
        let result = commands(self);
        self.keep(result);
    }

    /// What has nothing to do with the waiting passes can go ahead of them.
    fn run_pending_before(&mut self, uses: &[(usize, Usage)]) {
        let step = Step::new(uses);
        if self.pending.iter().any(|pass| pass.step().conflicts_with(&step)) {
            self.run_pending();
        }
    }

    /// Starts the pass `name`, timed as `span`, and returns whether that span is new.
    fn enter(&mut self, name: &str, span: &str) -> bool {
        let commands = self.commands();
        self.executor.slots[0].timer.enter(commands, name, span)
    }

    fn leave_trail(&mut self, entered: bool) {
        if entered && self.device().leaves_trail() {
            self.executor.slots[0].timer.leave_trail(self.commands());
            self.executor.work.fills += 1;
        }
    }

    /// Places the barrier that `uses` need, if any. The images in `born` take over their memory.
    fn synchronise(&mut self, uses: &[(usize, Usage)], born: &[usize]) {
        let Some(barrier) = self.executor.tracker.track(uses, !born.is_empty()) else { return };
        self.barriers += 1;
        let is_dropped = self.device().faults.dropped_barrier == Some(self.barriers);
        self.place_with(if is_dropped { Barrier::default() } else { barrier }, born);
        if let Some(word) = self.device().faults.garbage {
            self.spoil(born, word);
        }
    }

    fn place(&mut self, barrier: Barrier) {
        self.place_with(barrier, &[]);
    }

    /// Also moves the images in `born` from an undefined layout to the one that they keep.
    fn place_with(&mut self, Barrier { before, after }: Barrier, born: &[usize]) {
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(before.stage)
            .src_access_mask(before.access)
            .dst_stage_mask(after.stage)
            .dst_access_mask(after.access)];
        let transition = |id: &usize| {
            let image = self.image_of(*id);
            vk::ImageMemoryBarrier2::default()
                .src_stage_mask(Usage::ANY.stage)
                .src_access_mask(vk::AccessFlags2::MEMORY_WRITE)
                .dst_stage_mask(Usage::ANY.stage)
                .dst_access_mask(Usage::ANY.access)
                .new_layout(vk::ImageLayout::GENERAL)
                .image(image.raw)
                .subresource_range(image.desc.range())
        };
        let transitions: Vec<_> = born.iter().map(transition).collect();
        let info = vk::DependencyInfo::default()
            .memory_barriers(&barriers)
            .image_memory_barriers(&transitions);
        // SAFETY: the command buffer is recording, and each access comes with a stage that has it.
        unsafe { self.device().raw.cmd_pipeline_barrier2(self.commands(), &info) };
        self.executor.work.barriers += 1;
    }

    /// For use inside `record`, which is skipped if any resource could not be made.
    fn image_of(&self, id: usize) -> &Image {
        self.entry(id).image().expect("the image was declared in this frame")
    }

    fn buffer_of(&self, id: usize) -> &Buffer {
        self.entry(id).buffer().expect("the buffer was declared in this frame")
    }
}
