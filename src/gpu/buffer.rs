//! Buffers with their memory.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::Device;
use crate::Result;

/// A buffer that is destroyed once no submission uses it.
pub struct Buffer {
    pub(super) raw: vk::Buffer,
    device: Arc<Device>,
    allocation: Option<Allocation>,
    address: u64,
    size: u64,
    /// Null until a shader reads the buffer as a table.
    view: vk::BufferView,
}

impl Buffer {
    /// Device-local memory that shaders reach by address. It is never mapped, even where it
    /// could be, so all devices take the staged path.
    pub fn storage(device: &Arc<Device>, size: u64) -> Result<Self> {
        let usage = vk::BufferUsageFlags::STORAGE_BUFFER | vk::BufferUsageFlags::TRANSFER_DST;
        Self::new(device, size, usage, MemoryLocation::GpuOnly)
    }

    pub(super) fn new(
        device: &Arc<Device>,
        size: u64,
        usage: vk::BufferUsageFlags,
        location: MemoryLocation,
    ) -> Result<Self> {
        let usage = usage | vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS;
        let info = vk::BufferCreateInfo::default().size(size.max(4)).usage(usage);
        // SAFETY: the size is not zero, and the device has the features that the usage needs.
        let raw = unsafe { device.raw.create_buffer(&info, None) }?;
        let (allocation, view) = (None, vk::BufferView::null());
        let mut buffer = Self { raw, device: device.clone(), allocation, address: 0, size, view };
        // SAFETY: the memory meets the buffer's requirements and is bound once, before any use.
        unsafe {
            let mut requirements = device.raw.get_buffer_memory_requirements(raw);
            // Acceleration structures need 256; instance arrays and shader loads need less.
            requirements.alignment = requirements.alignment.max(256);
            let memory = buffer.allocation.insert(device.allocate(requirements, location, true)?);
            device.raw.bind_buffer_memory(raw, memory.memory(), memory.offset())?;
            let info = vk::BufferDeviceAddressInfo::default().buffer(raw);
            buffer.address = device.raw.get_buffer_device_address(&info);
        }
        Ok(buffer)
    }

    pub fn address(&self) -> u64 {
        self.address
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// All of it as texels of four words. It must have been made for that use.
    pub(super) fn table_view(&mut self) -> Result<vk::BufferView> {
        if self.view == vk::BufferView::null() {
            let info = vk::BufferViewCreateInfo::default()
                .buffer(self.raw)
                .format(vk::Format::R32G32B32A32_UINT)
                .range(vk::WHOLE_SIZE);
            // SAFETY: every device has texel buffers of this format, and the buffer has memory.
            self.view = unsafe { self.device.raw.create_buffer_view(&info, None) }?;
        }
        Ok(self.view)
    }

    /// The contents of a host-visible buffer, whose memory the allocator keeps coherent.
    pub(super) fn mapped(&mut self) -> &mut [u8] {
        let mapped = self.allocation.as_mut().and_then(Allocation::mapped_slice_mut);
        &mut mapped.expect("the buffer is host-visible")[..self.size as usize]
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        let (raw, view, allocation) = (self.raw, self.view, self.allocation.take());
        self.device.destroy_later(move |device| {
            // SAFETY: every submission that could use the buffer has finished.
            unsafe {
                device.raw.destroy_buffer_view(view, None);
                device.raw.destroy_buffer(raw, None);
            }
            allocation.into_iter().for_each(|allocation| device.free(allocation));
        });
    }
}
