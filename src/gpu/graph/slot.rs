//! What one frame in flight owns.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::pool::is_oversized;
use crate::Result;
use crate::gpu::pipeline::MOST_BINDINGS;
use crate::gpu::timer::Timer;
use crate::gpu::{Buffer, Device};

/// A GPU refuses more sets than a pool was made for, where lavapipe does not count them.
pub(super) const MAX_DISPATCHES: u32 = 256;
const STAGING_BYTES: u64 = 4 << 20;

pub(super) struct Slot {
    pub commands: vk::CommandBuffer,
    descriptors: vk::DescriptorPool,
    /// Sets taken from `descriptors`.
    pub dispatches: u32,
    pub timer: Timer,
    /// The submission in flight.
    pub serial: Option<u64>,
    pub ends_frame: bool,
    device: Arc<Device>,
    command_pool: vk::CommandPool,
    staging: Option<Buffer>,
    staged: u64,
}

impl Slot {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let mut slot = Self {
            commands: vk::CommandBuffer::null(),
            descriptors: vk::DescriptorPool::null(),
            dispatches: 0,
            timer: Timer::new(device)?,
            serial: None,
            ends_frame: false,
            device: device.clone(),
            command_pool: vk::CommandPool::null(),
            staging: None,
            staged: 0,
        };
        let sizes = MOST_BINDINGS.map(|(ty, each)| vk::DescriptorPoolSize {
            ty,
            descriptor_count: each * MAX_DISPATCHES,
        });
        // SAFETY: the queue family is the device's own; `drop` frees whatever was made.
        unsafe {
            let info = vk::CommandPoolCreateInfo::default()
                .flags(vk::CommandPoolCreateFlags::TRANSIENT)
                .queue_family_index(device.queue_family);
            slot.command_pool = device.raw.create_command_pool(&info, None)?;
            let info = vk::CommandBufferAllocateInfo::default()
                .command_pool(slot.command_pool)
                .command_buffer_count(1);
            slot.commands = device.raw.allocate_command_buffers(&info)?[0];
            let info =
                vk::DescriptorPoolCreateInfo::default().max_sets(MAX_DISPATCHES).pool_sizes(&sizes);
            slot.descriptors = device.raw.create_descriptor_pool(&info, None)?;
        }
        Ok(slot)
    }

    pub fn begin(&mut self) -> Result<()> {
        assert!(self.serial.is_none(), "a slot is reused only after its submission has finished");
        let raw = &self.device.raw;
        let info = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: nothing from these pools is in flight.
        unsafe {
            raw.reset_command_pool(self.command_pool, vk::CommandPoolResetFlags::empty())?;
            raw.reset_descriptor_pool(self.descriptors, vk::DescriptorPoolResetFlags::empty())?;
            raw.begin_command_buffer(self.commands, &info)?;
        }
        // The host may be able to map only a little of a card, so a large upload gives it back.
        self.staging
            .take_if(|staging| is_oversized(staging.size(), self.staged.max(STAGING_BYTES)));
        (self.staged, self.dispatches) = (0, 0);
        self.timer.begin(self.commands);
        Ok(())
    }

    /// An empty set. The pool has room for [`MAX_DISPATCHES`].
    pub fn descriptor_set(&mut self, layout: vk::DescriptorSetLayout) -> Result<vk::DescriptorSet> {
        self.dispatches += 1;
        let layouts = [layout];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.descriptors)
            .set_layouts(&layouts);
        // SAFETY: only the owner of the slot uses its pool.
        Ok(unsafe { self.device.raw.allocate_descriptor_sets(&info) }?[0])
    }

    /// Copies `bytes` to host-visible memory, and returns the buffer and offset to copy them from.
    pub fn stage(&mut self, bytes: &[u8]) -> Result<(vk::Buffer, u64)> {
        let size = bytes.len() as u64;
        let staging = match self.staging.take() {
            Some(staging) if self.staged + size <= staging.size() => staging,
            // The full buffer lives on until this frame has finished.
            _ => {
                self.staged = 0;
                let usage = vk::BufferUsageFlags::TRANSFER_SRC;
                Buffer::new(&self.device, size.max(STAGING_BYTES), usage, MemoryLocation::CpuToGpu)?
            }
        };
        let (staging, offset) = (self.staging.insert(staging), self.staged);
        staging.mapped()[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        self.staged = (offset + size).next_multiple_of(16);
        Ok((staging.raw, offset))
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let (commands, descriptors) = (self.command_pool, self.descriptors);
        // SAFETY: every submission that could use the pools has finished.
        self.device.destroy_later(move |device| unsafe {
            device.raw.destroy_command_pool(commands, None);
            device.raw.destroy_descriptor_pool(descriptors, None);
        });
    }
}
