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

    /// Whether the image belongs to the picture, and is no texture that the scene wears.
    pub(super) fn is_target(&self) -> bool {
        self.layers.is_none() && !self.tiles
    }

    /// The bytes of its texels if it is a target, and 0 for a texture.
    pub(super) fn target_bytes(&self) -> u64 {
        u64::from(self.is_target()) * self.size.as_u64vec2().element_product() * self.texel_bytes()
    }

    /// Only formats whose uses every Vulkan device must support are listed.
    pub(super) fn texel_bytes(&self) -> u64 {
        use vk::Format as F;
        match self.format {
            F::R16_SFLOAT if self.layers.is_some() => 2,
            F::R8G8B8A8_UNORM | F::R8G8B8A8_SRGB | F::R32_UINT | F::R32_SFLOAT => 4,
            F::R16_UINT => 2,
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

    fn create_info(&self) -> vk::ImageCreateInfo<'static> {
        use vk::ImageUsageFlags as Usage;
        let written = if self.layers.is_none() {
            Usage::STORAGE | Usage::TRANSFER_SRC
        } else {
            Usage::empty()
        };
        vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(self.format)
            .extent(vk::Extent3D { width: self.size.x, height: self.size.y, depth: 1 })
            .mip_levels(self.levels)
            .array_layers(self.layers.unwrap_or(1))
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(written | Usage::SAMPLED | Usage::TRANSFER_DST)
    }

    pub(super) fn requirements(&self, device: &Device) -> vk::MemoryRequirements {
        let (image, mut needs) = (self.create_info(), vk::MemoryRequirements2::default());
        let info = vk::DeviceImageMemoryRequirements::default().create_info(&image);
        // SAFETY: the renderer checks sizes against the device's limit before it declares images.
        unsafe { device.raw.get_device_image_memory_requirements(&info, &mut needs) };
        needs.memory_requirements
    }
}

/// Device memory for images, which is freed once no submission uses it.
pub(super) struct Memory {
    device: Arc<Device>,
    allocation: Allocation,
}

impl Memory {
    pub fn new(device: &Arc<Device>, needs: vk::MemoryRequirements) -> Result<Arc<Self>> {
        let allocation = device.allocate(needs, MemoryLocation::GpuOnly, false)?;
        Ok(Arc::new(Self { device: device.clone(), allocation }))
    }

    pub fn size(&self) -> u64 {
        self.allocation.size()
    }

    pub fn is_aligned(&self, alignment: u64) -> bool {
        self.allocation.offset().is_multiple_of(alignment)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        let allocation = std::mem::take(&mut self.allocation);
        self.device.destroy_later(move |device| device.free(allocation));
    }
}

/// An image that is destroyed once no submission uses it. The graph keeps it in `GENERAL` layout.
pub struct Image {
    pub(super) raw: vk::Image,
    pub(super) view: vk::ImageView,
    pub(super) desc: ImageDesc,
    memory: Arc<Memory>,
}

impl Image {
    pub(super) fn new(device: &Arc<Device>, desc: ImageDesc) -> Result<Self> {
        Self::within(device, desc, &Memory::new(device, desc.requirements(device))?, 0)
    }

    /// An image at `offset` in memory that others may share. The place must meet its requirements.
    pub(super) fn within(
        device: &Arc<Device>,
        desc: ImageDesc,
        memory: &Arc<Memory>,
        offset: u64,
    ) -> Result<Self> {
        // SAFETY: the renderer checks sizes against the device's limit before it declares images.
        let raw = unsafe { device.raw.create_image(&desc.create_info(), None) }?;
        let mut image = Self { raw, view: vk::ImageView::null(), desc, memory: memory.clone() };
        let view_type = match desc.layers {
            None => vk::ImageViewType::TYPE_2D,
            Some(_) => vk::ImageViewType::TYPE_2D_ARRAY,
        };
        // SAFETY: the memory meets the image's requirements and is bound before the view is made.
        unsafe {
            let (allocation, needs) =
                (&memory.allocation, device.raw.get_image_memory_requirements(raw));
            assert!(offset + needs.size <= memory.size());
            device.raw.bind_image_memory(raw, allocation.memory(), allocation.offset() + offset)?;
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
        self.memory.size()
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        let (raw, view) = (self.raw, self.view);
        // SAFETY: every submission that could use the image has finished.
        self.memory.device.destroy_later(move |device| unsafe {
            device.raw.destroy_image_view(view, None);
            device.raw.destroy_image(raw, None);
        });
    }
}

/// A sampler that blends between levels.
pub(super) struct Sampler {
    pub raw: vk::Sampler,
    device: Arc<Device>,
}

impl Sampler {
    /// A bilinear one.
    pub fn new(device: &Arc<Device>, edges: vk::SamplerAddressMode) -> Result<Self> {
        Self::with_filter(device, edges, vk::Filter::LINEAR)
    }

    pub fn with_filter(
        device: &Arc<Device>,
        edges: vk::SamplerAddressMode,
        filter: vk::Filter,
    ) -> Result<Self> {
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(filter)
            .min_filter(filter)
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
