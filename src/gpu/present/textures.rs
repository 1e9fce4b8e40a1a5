//! The textures of an overlay, and the pixels that are on their way to them.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk::{self, AccessFlags2 as Access, ImageLayout, PipelineStageFlags2 as Stage};
use glam::UVec2;
use gpu_allocator::MemoryLocation;

use super::overlay::{Filter, OverlayTexture};
use super::pipeline::{ImageSet, Layout};
use crate::gpu::image::Sampler;
use crate::gpu::{Buffer, Device, Image, ImageDesc};
use crate::{Error, Result};

pub struct Textures {
    all: HashMap<OverlayTexture, Arc<Texture>>,
    /// In their order. The next frame's commands start with them.
    uploads: Vec<Upload>,
    pub(super) linear: Sampler,
    nearest: Sampler,
    layout: Arc<Layout>,
    device: Arc<Device>,
}

struct Texture {
    image: Image,
    set: ImageSet,
}

struct Upload {
    texture: Arc<Texture>,
    pixels: Buffer,
    corner: UVec2,
    size: UVec2,
    /// The image has never been written, and has no layout yet.
    is_first: bool,
}

impl Textures {
    pub fn new(device: &Arc<Device>, layout: &Arc<Layout>) -> Result<Self> {
        let sampler =
            |filter| Sampler::with_filter(device, vk::SamplerAddressMode::CLAMP_TO_EDGE, filter);
        Ok(Self {
            all: HashMap::new(),
            uploads: Vec::new(),
            linear: sampler(vk::Filter::LINEAR)?,
            nearest: sampler(vk::Filter::NEAREST)?,
            layout: layout.clone(),
            device: device.clone(),
        })
    }

    pub fn add(&mut self, size: UVec2, rgba: &[u8], filter: Filter) -> Result<OverlayTexture> {
        // Shared by all windows, so that one never takes another's texture for its own.
        static MADE: AtomicU64 = AtomicU64::new(0);
        let longest = self.device.info().max_image_size;
        if size.min_element() == 0 || size.max_element() > longest {
            return Err(Error::usage(format!(
                "an overlay's texture has {}x{} pixels; each side must be from 1 to {longest}",
                size.x, size.y
            )));
        }
        let pixels = self.stage(size, rgba)?;
        let image = Image::new(&self.device, ImageDesc::target(vk::Format::R8G8B8A8_UNORM, size))?;
        let set = ImageSet::new(&self.layout)?;
        // SAFETY: the set is new.
        unsafe {
            set.write(&image, if filter == Filter::Linear { &self.linear } else { &self.nearest })
        };
        let (id, texture) = (
            OverlayTexture(MADE.fetch_add(1, Ordering::Relaxed)),
            Arc::new(Texture { image, set }),
        );
        self.all.insert(id, texture.clone());
        self.uploads.push(Upload { texture, pixels, corner: UVec2::ZERO, size, is_first: true });
        Ok(id)
    }

    pub fn update(
        &mut self,
        id: OverlayTexture,
        corner: UVec2,
        size: UVec2,
        rgba: &[u8],
    ) -> Result<()> {
        let texture = self.get(id)?.clone();
        let whole = texture.image.size();
        if corner.saturating_add(size).cmpgt(whole).any() {
            return Err(Error::usage(format!(
                "{}x{} pixels from {corner} do not lie within the overlay's texture of {}x{}",
                size.x, size.y, whole.x, whole.y
            )));
        }
        let pixels = self.stage(size, rgba)?;
        // Vulkan forbids an empty copy.
        if !rgba.is_empty() {
            self.uploads.push(Upload { texture, pixels, corner, size, is_first: false });
        }
        Ok(())
    }

    pub fn remove(&mut self, id: OverlayTexture) -> Result<()> {
        self.all.remove(&id).map(drop).ok_or_else(unknown)
    }

    pub fn set_of(&self, id: OverlayTexture) -> Result<vk::DescriptorSet> {
        self.get(id).map(|texture| texture.set.raw)
    }

    fn get(&self, id: OverlayTexture) -> Result<&Arc<Texture>> {
        self.all.get(&id).ok_or_else(unknown)
    }

    fn stage(&self, size: UVec2, rgba: &[u8]) -> Result<Buffer> {
        let bytes = 4 * size.as_u64vec2().element_product();
        if rgba.len() as u64 != bytes {
            return Err(Error::usage(format!(
                "{}x{} pixels of RGBA take {bytes} bytes, but {} were given",
                size.x,
                size.y,
                rgba.len()
            )));
        }
        let usage = vk::BufferUsageFlags::TRANSFER_SRC;
        let mut buffer = Buffer::new(&self.device, bytes, usage, MemoryLocation::CpuToGpu)?;
        buffer.mapped().copy_from_slice(rgba);
        Ok(buffer)
    }

    pub fn has_uploads(&self) -> bool {
        !self.uploads.is_empty()
    }

    /// Records the copies that are waiting, behind the frames that still read the old pixels.
    ///
    /// # Safety
    ///
    /// `commands` are recording, and are the device's next submission.
    pub unsafe fn record_uploads(&mut self, commands: vk::CommandBuffer) {
        let raw = &self.device.raw;
        for Upload { texture, pixels, corner, size, is_first } in self.uploads.drain(..) {
            let (image, general) = (&texture.image, ImageLayout::GENERAL);
            let whole = vk::ImageMemoryBarrier2::default()
                .image(image.raw)
                .subresource_range(image.desc.range())
                .old_layout(general)
                .new_layout(general)
                .src_access_mask(Access::TRANSFER_WRITE);
            let before = [whole
                .old_layout(if is_first { ImageLayout::UNDEFINED } else { general })
                .src_stage_mask(Stage::FRAGMENT_SHADER | Stage::COPY)
                .dst_stage_mask(Stage::COPY)
                .dst_access_mask(Access::TRANSFER_WRITE)];
            let after = [whole
                .src_stage_mask(Stage::COPY)
                .dst_stage_mask(Stage::FRAGMENT_SHADER)
                .dst_access_mask(Access::SHADER_READ)];
            let layers = vk::ImageSubresourceLayers::default()
                .aspect_mask(vk::ImageAspectFlags::COLOR)
                .layer_count(1);
            let region = vk::BufferImageCopy::default()
                .image_subresource(layers)
                .image_offset(vk::Offset3D { x: corner.x as i32, y: corner.y as i32, z: 0 })
                .image_extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 });
            let order = vk::DependencyInfo::default();
            // SAFETY: the region lies within the image and is as large as the buffer. Both outlive
            // the next submission, even if they are dropped here.
            unsafe {
                raw.cmd_pipeline_barrier2(commands, &order.image_memory_barriers(&before));
                raw.cmd_copy_buffer_to_image(commands, pixels.raw, image.raw, general, &[region]);
                raw.cmd_pipeline_barrier2(commands, &order.image_memory_barriers(&after));
            }
        }
    }
}

fn unknown() -> Error {
    Error::usage("the overlay's texture has been removed, or belongs to another presenter")
}
