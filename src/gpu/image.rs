//! Images with their memory, view and sampler.

use std::sync::Arc;

use ash::vk;
use glam::UVec2;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::Device;
use crate::Result;

/// The shape of an image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ImageDesc {
    pub format: vk::Format,
    pub size: UVec2,
    /// `Some` for a texture array, which is uploaded; `None` for a target, which shaders write.
    pub layers: Option<u32>,
    pub levels: u32,
    /// Whether sampling wraps around at the edges or is clamped.
    pub tiles: bool,
}

impl ImageDesc {
    pub fn target(format: vk::Format, size: UVec2) -> Self {
        Self { format, size, layers: None, levels: 1, tiles: false }
    }

    pub fn texture(format: vk::Format, size: UVec2, layers: u32, levels: u32) -> Self {
        Self { format, size, layers: Some(layers), levels, tiles: false }
    }

    pub fn tiling(self) -> Self {
        Self { tiles: true, ..self }
    }

    /// Only formats whose uses every Vulkan device must support are listed.
    pub(super) fn texel_bytes(&self) -> u64 {
        use vk::Format as F;
        match self.format {
            F::R16_SFLOAT if self.layers.is_some() => 2,
            F::R8G8B8A8_UNORM | F::R8G8B8A8_SRGB | F::R32_UINT => 4,
            F::R16G16B16A16_SFLOAT | F::R32G32_UINT => 8,
            F::R32G32B32A32_SFLOAT | F::R32G32B32A32_UINT => 16,
            other => unreachable!("{other:?} is not guaranteed on every device"),
        }
    }

    pub(super) fn range(&self) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .level_count(self.levels)
            .layer_count(self.layers.unwrap_or(1))
    }
}

/// An image that is destroyed once no submission uses it. The graph keeps it in `GENERAL` layout.
pub struct Image {
    pub(super) raw: vk::Image,
    pub(super) view: vk::ImageView,
    pub(super) desc: ImageDesc,
    device: Arc<Device>,
    allocation: Option<Allocation>,
}

impl Image {
    pub(super) fn new(device: &Arc<Device>, desc: ImageDesc) -> Result<Self> {
        use vk::ImageUsageFlags as Usage;
        let (usage, view_type) = match desc.layers {
            None => (Usage::STORAGE | Usage::TRANSFER_SRC, vk::ImageViewType::TYPE_2D),
            Some(_) => (Usage::empty(), vk::ImageViewType::TYPE_2D_ARRAY),
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(vk::Extent3D { width: desc.size.x, height: desc.size.y, depth: 1 })
            .mip_levels(desc.levels)
            .array_layers(desc.layers.unwrap_or(1))
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage | Usage::SAMPLED | Usage::TRANSFER_DST);
        // SAFETY: the renderer checks sizes against the device's limit before it declares images.
        let raw = unsafe { device.raw.create_image(&info, None) }?;
        let view = vk::ImageView::null();
        let mut image = Self { raw, view, desc, device: device.clone(), allocation: None };
        // SAFETY: the memory meets the image's requirements and is bound before the view is made.
        unsafe {
            let requirements = device.raw.get_image_memory_requirements(raw);
            let memory = device.allocate(requirements, MemoryLocation::GpuOnly, false)?;
            let memory = image.allocation.insert(memory);
            device.raw.bind_image_memory(raw, memory.memory(), memory.offset())?;
            let info = vk::ImageViewCreateInfo::default()
                .image(raw)
                .view_type(view_type)
                .format(desc.format)
                .subresource_range(desc.range());
            image.view = device.raw.create_image_view(&info, None)?;
        }
        Ok(image)
    }

    pub fn format(&self) -> vk::Format {
        self.desc.format
    }

    pub fn size(&self) -> UVec2 {
        self.desc.size
    }

    pub(super) fn bytes(&self) -> u64 {
        self.allocation.as_ref().map_or(0, Allocation::size)
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        let (raw, view, allocation) = (self.raw, self.view, self.allocation.take());
        self.device.destroy_later(move |device| {
            // SAFETY: every submission that could use the image has finished.
            unsafe {
                device.raw.destroy_image_view(view, None);
                device.raw.destroy_image(raw, None);
            }
            allocation.into_iter().for_each(|allocation| device.free(allocation));
        });
    }
}

/// A bilinear sampler that blends between levels.
pub(super) struct Sampler {
    pub raw: vk::Sampler,
    device: Arc<Device>,
}

impl Sampler {
    pub fn new(device: &Arc<Device>, edges: vk::SamplerAddressMode) -> Result<Self> {
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(vk::Filter::LINEAR)
            .min_filter(vk::Filter::LINEAR)
            .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
            .address_mode_u(edges)
            .address_mode_v(edges)
            .max_lod(vk::LOD_CLAMP_NONE);
        // SAFETY: the sampler uses no optional feature.
        let raw = unsafe { device.raw.create_sampler(&info, None) }?;
        Ok(Self { raw, device: device.clone() })
    }
}

impl Drop for Sampler {
    fn drop(&mut self) {
        let raw = self.raw;
        // SAFETY: every submission that could use the sampler has finished.
        self.device.destroy_later(move |device| unsafe { device.raw.destroy_sampler(raw, None) });
    }
}
