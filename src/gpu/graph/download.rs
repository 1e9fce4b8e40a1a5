//! Copies to the host that nothing has to wait for at once.
//!
//! A copy is a submission of its own and takes no frame's slot, so the next frame can be recorded
//! while the one that is read is still being traced.

use std::sync::{Arc, Mutex};

use ash::vk;
use bytemuck::Pod;
use gpu_allocator::MemoryLocation;

use super::barrier::Usage;
use super::pool::is_oversized;
use crate::Result;
use crate::gpu::device::lock;
use crate::gpu::{Buffer, Device};

/// The readbacks whose contents have been taken, for later downloads to use again.
#[derive(Clone, Default)]
pub(super) struct Readbacks(Arc<Mutex<Vec<Readback>>>);

/// Host memory, with the commands that fill it.
struct Readback {
    device: Arc<Device>,
    command_pool: vk::CommandPool,
    commands: vk::CommandBuffer,
    buffer: Buffer,
}

/// A copy that has been submitted. Any thread may wait for it.
pub struct Download {
    readback: Readback,
    bytes: usize,
    serial: u64,
    spare: Readbacks,
}

impl Readbacks {
    /// Submits `copy`, which writes `bytes` to the buffer that it gets, behind all earlier work.
    pub fn start(
        &self,
        device: &Arc<Device>,
        bytes: u64,
        copy: impl FnOnce(&ash::Device, vk::CommandBuffer, vk::Buffer),
    ) -> Result<Download> {
        let readback = self.take(bytes).map_or_else(|| Readback::new(device, bytes), Ok)?;
        let (raw, commands) = (&device.raw, readback.commands);
        let info = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: a readback is new or its last submission has been waited for.
        unsafe {
            raw.reset_command_pool(readback.command_pool, vk::CommandPoolResetFlags::empty())?;
            raw.begin_command_buffer(commands, &info)?;
        }
        // The graph does not know of this copy, so it waits for all writes and holds back all.
        readback.order(Usage::ANY, &[Usage::COPY_FROM, Usage::COPY_TO]);
        copy(raw, commands, readback.buffer.raw);
        readback.order(Usage::COPY_TO, &[Usage::HOST_READ, Usage::ANY]);
        // SAFETY: the command buffer is recording.
        unsafe { raw.end_command_buffer(commands) }?;
        let serial = device.submit(commands, &[], &[])?;
        Ok(Download { readback, bytes: bytes as usize, serial, spare: self.clone() })
    }

    /// If none has the right size, the pictures have changed theirs, and all are let go.
    fn take(&self, bytes: u64) -> Option<Readback> {
        let mut spare = lock(&self.0);
        let sizes = spare.iter().map(|readback| readback.buffer.size()).zip(0..);
        let Some((_, index)) =
            sizes.filter(|&(size, _)| size >= bytes && !is_oversized(size, bytes)).min()
        else {
            spare.clear();
            return None;
        };
        Some(spare.swap_remove(index))
    }
}

impl Download {
    /// Waits for the copy, and for no later work, and lends `read` what has come.
    pub fn wait<T: Pod, R>(mut self, read: impl FnOnce(&[T]) -> R) -> Result<R> {
        self.readback.device.wait(self.serial)?;
        let result = read(bytemuck::cast_slice(&self.readback.buffer.mapped()[..self.bytes]));
        lock(&self.spare.0).push(self.readback);
        Ok(result)
    }
}

impl Readback {
    fn new(device: &Arc<Device>, bytes: u64) -> Result<Self> {
        let usage = vk::BufferUsageFlags::TRANSFER_DST;
        let mut readback = Self {
            device: device.clone(),
            command_pool: vk::CommandPool::null(),
            commands: vk::CommandBuffer::null(),
            buffer: Buffer::new(device, bytes, usage, MemoryLocation::GpuToCpu)?,
        };
        // SAFETY: the queue family is the device's own; `drop` frees whatever was made.
        unsafe {
            let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family);
            readback.command_pool = device.raw.create_command_pool(&info, None)?;
            let info = vk::CommandBufferAllocateInfo::default()
                .command_pool(readback.command_pool)
                .command_buffer_count(1);
            readback.commands = device.raw.allocate_command_buffers(&info)?[0];
        }
        Ok(readback)
    }

    fn order(&self, before: Usage, after: &[Usage]) {
        let barrier = |after: &Usage| {
            vk::MemoryBarrier2::default()
                .src_stage_mask(before.stage)
                .src_access_mask(before.access)
                .dst_stage_mask(after.stage)
                .dst_access_mask(after.access)
        };
        let barriers: Vec<_> = after.iter().map(barrier).collect();
        let info = vk::DependencyInfo::default().memory_barriers(&barriers);
        // SAFETY: the command buffer is recording, and each access comes with a stage that has it.
        unsafe { self.device.raw.cmd_pipeline_barrier2(self.commands, &info) };
    }
}

impl Drop for Readback {
    fn drop(&mut self) {
        let pool = self.command_pool;
        // SAFETY: every submission that could use the pool has finished.
        self.device
            .destroy_later(move |device| unsafe { device.raw.destroy_command_pool(pool, None) });
    }
}
