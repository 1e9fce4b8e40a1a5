//! Drawing the picture and the overlay with egui's pipeline.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk::{self, AccessFlags2 as Access, ImageLayout, PipelineStageFlags2 as Stage};
use egui::epaint::{ImageDelta, Primitive};
use egui::{ClippedPrimitive, ColorImage, ImageData, Rect, TextureId, TexturesDelta, Vec2};
use egui_ash_renderer::allocator::DefaultAllocator;
use egui_ash_renderer::{DynamicRendering, Options, RenderMode, RendererError, vulkan};

use super::swapchain::{Target, WHOLE_IMAGE};
use super::{FRAMES_IN_FLIGHT, wait_for_queue};
use crate::gpu::device::lock;
use crate::gpu::image::Sampler;
use crate::gpu::{Device, Image};
use crate::{Error, ErrorKind, Result};

type EguiRenderer = egui_ash_renderer::Renderer<DefaultAllocator>;

/// One frame of the overlay.
pub struct Drawing {
    pub primitives: Vec<ClippedPrimitive>,
    pub textures: TexturesDelta,
    pub pixels_per_point: f32,
}

pub struct Painter {
    overlay: EguiRenderer,
    /// Told that the target encodes sRGB itself, so that it copies the picture's values unchanged.
    backdrop: EguiRenderer,
    /// For each frame in flight, the descriptor of its picture.
    pictures: Vec<(vk::DescriptorSet, TextureId)>,
    layout: vk::DescriptorSetLayout,
    descriptors: vk::DescriptorPool,
    sampler: Sampler,
    /// Copies of egui's textures. The crate patches a texture from an undefined layout, which lets
    /// a GPU discard the rest of it, so patches are made here and whole textures are uploaded.
    textures: HashMap<TextureId, Arc<ColorImage>>,
    /// Textures that the previous drawing used for the last time.
    retired: Vec<TextureId>,
    format: vk::Format,
    device: Arc<Device>,
}

impl Painter {
    pub fn new(device: &Arc<Device>, format: vk::Format) -> Result<Self> {
        let renderer = |srgb_framebuffer| {
            let options = Options {
                in_flight_frames: FRAMES_IN_FLIGHT,
                srgb_framebuffer,
                ..Options::default()
            };
            let (instance, raw) = (&device.instance.raw, device.raw.clone());
            EguiRenderer::with_default_allocator(
                instance,
                device.physical,
                raw,
                mode(format),
                options,
            )
        };
        let mut painter = Self {
            overlay: renderer(false)?,
            backdrop: renderer(true)?,
            pictures: Vec::new(),
            sampler: Sampler::new(device, vk::SamplerAddressMode::CLAMP_TO_EDGE)?,
            layout: vulkan::create_vulkan_descriptor_set_layout(&device.raw)?,
            descriptors: vk::DescriptorPool::null(),
            textures: HashMap::new(),
            retired: Vec::new(),
            format,
            device: device.clone(),
        };
        let count = FRAMES_IN_FLIGHT as u32;
        painter.descriptors = vulkan::create_vulkan_descriptor_pool(&device.raw, count)?;
        let layouts = [painter.layout; FRAMES_IN_FLIGHT];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(painter.descriptors)
            .set_layouts(&layouts);
        // SAFETY: the pool was made for this many sets of this layout.
        for set in unsafe { device.raw.allocate_descriptor_sets(&info) }? {
            painter.pictures.push((set, painter.backdrop.add_user_texture(set)));
        }
        Ok(painter)
    }

    pub fn format(&self) -> vk::Format {
        self.format
    }

    pub fn set_format(&mut self, format: vk::Format) -> Result<()> {
        if format == self.format {
            return Ok(());
        }
        wait_for_queue(&self.device);
        self.format = format;
        self.overlay.set_render_mode(mode(format))?;
        Ok(self.backdrop.set_render_mode(mode(format))?)
    }

    /// Takes the drawing's changes of textures. This waits for the queue, but happens only when
    /// a letter is shown for the first time.
    pub fn update_textures(&mut self, drawing: &mut Drawing, pool: vk::CommandPool) -> Result<()> {
        let freed = std::mem::replace(&mut self.retired, drawing.textures.free.drain().collect());
        let changed = std::mem::take(&mut drawing.textures.set);
        if freed.is_empty() && changed.is_empty() {
            return Ok(());
        }
        wait_for_queue(&self.device);
        for id in freed {
            self.textures.remove(&id);
            self.overlay.free_texture(id)?;
        }
        for (id, deltas) in changed {
            let texture = self.textures.entry(id).or_default();
            deltas.iter().for_each(|delta| patch(texture, delta));
            let whole = ImageDelta::full(ImageData::Color(texture.clone()), Default::default());
            self.overlay.set_texture(*lock(&self.device.queue), pool, id, &whole)?;
        }
        Ok(())
    }

    /// Records one frame into `commands`.
    ///
    /// # Safety
    ///
    /// Slots are used in turn, and the last submission of `commands` and `slot` has finished.
    pub unsafe fn record(
        &mut self,
        commands: vk::CommandBuffer,
        slot: usize,
        target: &Target,
        picture: Option<&Image>,
        overlay: &Drawing,
    ) -> Result<()> {
        let raw = &self.device.raw;
        let (set, texture) = self.pictures[slot];
        let image =
            vk::ImageMemoryBarrier2::default().image(target.image).subresource_range(WHOLE_IMAGE);
        let to_drawing = [image
            .src_stage_mask(Stage::COLOR_ATTACHMENT_OUTPUT)
            .dst_stage_mask(Stage::COLOR_ATTACHMENT_OUTPUT)
            .dst_access_mask(Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE)
            .new_layout(ImageLayout::COLOR_ATTACHMENT_OPTIMAL)];
        let to_showing = [image
            .src_stage_mask(Stage::COLOR_ATTACHMENT_OUTPUT)
            .src_access_mask(Access::COLOR_ATTACHMENT_WRITE)
            .dst_stage_mask(Stage::ALL_COMMANDS)
            .old_layout(ImageLayout::COLOR_ATTACHMENT_OPTIMAL)
            .new_layout(ImageLayout::PRESENT_SRC_KHR)];
        // The next frame overwrites the picture that this one reads.
        let after_reading = [vk::MemoryBarrier2::default()
            .src_stage_mask(Stage::FRAGMENT_SHADER)
            .dst_stage_mask(Stage::ALL_COMMANDS)];
        let before = vk::DependencyInfo::default().image_memory_barriers(&to_drawing);
        let after = before.image_memory_barriers(&to_showing).memory_barriers(&after_reading);
        let black = vk::ClearValue { color: vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 1.0] } };
        let attachments = [vk::RenderingAttachmentInfo::default()
            .image_view(target.view)
            .image_layout(ImageLayout::COLOR_ATTACHMENT_OPTIMAL)
            .load_op(vk::AttachmentLoadOp::CLEAR)
            .store_op(vk::AttachmentStoreOp::STORE)
            .clear_value(black)];
        let rendering = vk::RenderingInfo::default()
            .render_area(target.extent.into())
            .layer_count(1)
            .color_attachments(&attachments);
        let once = vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT;

        // SAFETY: the caller guarantees that the commands and the slot's descriptor are not in use,
        // and a dropped picture outlives the submission that is being recorded.
        unsafe {
            raw.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default().flags(once))?;
            raw.cmd_pipeline_barrier2(commands, &before);
            raw.cmd_begin_rendering(commands, &rendering);
            if let Some(picture) = picture {
                let images = [vk::DescriptorImageInfo {
                    sampler: self.sampler.raw,
                    image_view: picture.view,
                    image_layout: ImageLayout::GENERAL,
                }];
                let write = vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER)
                    .image_info(&images);
                raw.update_descriptor_sets(&[write], &[]);
                let quad = quad(texture, picture, target.extent);
                self.backdrop.cmd_draw(commands, target.extent, 1.0, &[quad])?;
            }
            let Drawing { primitives, pixels_per_point, .. } = overlay;
            self.overlay.cmd_draw(commands, target.extent, *pixels_per_point, primitives)?;
            raw.cmd_end_rendering(commands);
            raw.cmd_pipeline_barrier2(commands, &after);
            Ok(raw.end_command_buffer(commands)?)
        }
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        // SAFETY: the presenter has waited for the queue.
        unsafe {
            self.device.raw.destroy_descriptor_pool(self.descriptors, None);
            self.device.raw.destroy_descriptor_set_layout(self.layout, None);
        }
    }
}

fn mode(format: vk::Format) -> RenderMode {
    RenderMode::DynamicRendering(DynamicRendering {
        color_attachment_format: format,
        depth_attachment_format: None,
        stencil_attachment_format: None,
    })
}

fn patch(texture: &mut Arc<ColorImage>, delta: &ImageDelta) {
    let ImageData::Color(new) = &delta.image;
    let Some([left, top]) = delta.pos else { return texture.clone_from(new) };
    let texture = Arc::make_mut(texture);
    for (y, row) in (top..).zip(new.pixels.chunks(new.width().max(1))) {
        texture.pixels[y * texture.size[0] + left..][..row.len()].copy_from_slice(row);
    }
}

/// The picture over the whole window; one of a clearly other shape, as a cube map is, gets bars.
fn quad(texture: TextureId, picture: &Image, extent: vk::Extent2D) -> ClippedPrimitive {
    let size = Vec2::new(extent.width as f32, extent.height as f32);
    let window = Rect::from_min_size(egui::Pos2::ZERO, size);
    let own = Vec2::from(picture.size().as_vec2().to_array());
    let fitted = Rect::from_center_size(window.center(), own * (size / own).min_elem());
    let area = if fitted.area() > 0.95 * window.area() { window } else { fitted };
    let mut mesh = egui::Mesh::with_texture(texture);
    let whole = Rect::from_min_size(egui::Pos2::ZERO, Vec2::splat(1.0));
    mesh.add_rect_with_uv(area, whole, egui::Color32::WHITE);
    ClippedPrimitive { clip_rect: window, primitive: Primitive::Mesh(mesh) }
}

impl From<RendererError> for Error {
    fn from(error: RendererError) -> Self {
        match error {
            RendererError::Vulkan(result) => result.into(),
            other => Self::new(ErrorKind::Internal, format!("cannot draw the overlay: {other}")),
        }
    }
}
