//! Recording the commands that draw the picture and the overlay.

use std::sync::Arc;

use ash::vk::{self, AccessFlags2 as Access, ImageLayout, PipelineStageFlags2 as Stage};
use glam::UVec2;
use gpu_allocator::MemoryLocation;

use super::batch::{Batch, Draw, picture_mesh};
use super::overlay::{self, Filter, OverlayMesh, OverlayTexture};
use super::pipeline::{ImageSet, Layout, Pipeline, Stages};
use super::swapchain::{Target, WHOLE_IMAGE};
use super::textures::Textures;
use crate::Result;
use crate::gpu::{Buffer, Device, FRAMES_IN_FLIGHT, Image};

pub struct Painter {
    pub textures: Textures,
    /// For meshes without a texture.
    white: OverlayTexture,
    slots: Vec<Slot>,
    pipeline: Pipeline,
    layout: Arc<Layout>,
    stages: Stages,
    device: Arc<Device>,
}

/// What one frame in flight reads.
struct Slot {
    picture: ImageSet,
    /// The vertices, and then the indices.
    triangles: Option<Buffer>,
}

/// A frame whose triangles are on the device.
pub struct Painting {
    target: Target,
    triangles: vk::Buffer,
    index_offset: u64,
    draws: Vec<Draw>,
}

impl Painter {
    pub fn new(device: &Arc<Device>, stages: Stages, format: vk::Format) -> Result<Self> {
        let layout = Arc::new(Layout::new(device)?);
        let mut textures = Textures::new(device, &layout)?;
        let slot = |_| Ok(Slot { picture: ImageSet::new(&layout)?, triangles: None });
        Ok(Self {
            white: textures.add(UVec2::ONE, &[u8::MAX; 4], Filter::Nearest)?,
            textures,
            slots: (0..FRAMES_IN_FLIGHT).map(slot).collect::<Result<_>>()?,
            pipeline: Pipeline::new(&layout, stages, format)?,
            layout,
            stages,
            device: device.clone(),
        })
    }

    pub fn format(&self) -> vk::Format {
        self.pipeline.format
    }

    pub fn set_format(&mut self, format: vk::Format) -> Result<()> {
        if format != self.format() {
            self.pipeline = Pipeline::new(&self.layout, self.stages, format)?;
        }
        Ok(())
    }

    /// Refuses an overlay that cannot be drawn.
    pub fn check(&self, overlay: &[OverlayMesh]) -> Result<()> {
        overlay::check(overlay)?;
        overlay.iter().try_for_each(|mesh| self.image_of(mesh).map(drop))
    }

    fn image_of(&self, mesh: &OverlayMesh) -> Result<vk::DescriptorSet> {
        self.textures.set_of(mesh.texture.unwrap_or(self.white))
    }

    /// Does all that can fail before a frame is recorded.
    ///
    /// # Safety
    ///
    /// The last submission of `slot` has finished, and `overlay` has passed [`Self::check`].
    pub unsafe fn prepare(
        &mut self,
        slot: usize,
        target: Target,
        picture: Option<&Image>,
        overlay: &[OverlayMesh],
    ) -> Result<Painting> {
        let (mut batch, window) =
            (Batch::default(), UVec2::new(target.extent.width, target.extent.height));
        if let Some(picture) = picture {
            let set = &self.slots[slot].picture;
            // SAFETY: as the caller guarantees.
            unsafe { set.write(picture, &self.textures.linear) };
            batch.add(&picture_mesh(picture.size(), window), set.raw, window);
        }
        for mesh in overlay {
            batch.add(mesh, self.image_of(mesh)?, window);
        }

        let vertices: &[u8] = bytemuck::cast_slice(&batch.vertices);
        let indices: &[u8] = bytemuck::cast_slice(&batch.indices);
        let (kept, size) =
            (&mut self.slots[slot].triangles, (vertices.len() + indices.len()) as u64);
        let usage = vk::BufferUsageFlags::VERTEX_BUFFER | vk::BufferUsageFlags::INDEX_BUFFER;
        let buffer = match kept.take().filter(|buffer| buffer.size() > size) {
            Some(buffer) => buffer,
            None => Buffer::new(&self.device, 2 * size + 4, usage, MemoryLocation::CpuToGpu)?,
        };
        let buffer = kept.insert(buffer);
        buffer.mapped()[..vertices.len()].copy_from_slice(vertices);
        buffer.mapped()[vertices.len()..][..indices.len()].copy_from_slice(indices);
        let index_offset = vertices.len() as u64;
        Ok(Painting { target, triangles: buffer.raw, index_offset, draws: batch.draws })
    }

    /// Records the uploads of textures, and then the frame if there is one.
    ///
    /// # Safety
    ///
    /// `commands` are not in flight, and are the device's next submission.
    pub unsafe fn record(
        &mut self,
        commands: vk::CommandBuffer,
        painting: Option<&Painting>,
    ) -> Result<()> {
        let (raw, once) = (&self.device.raw, vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: as the caller guarantees.
        unsafe {
            raw.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default().flags(once))?;
            self.textures.record_uploads(commands);
            if let Some(painting) = painting {
                self.record_frame(commands, painting);
            }
            Ok(raw.end_command_buffer(commands)?)
        }
    }

    /// # Safety
    ///
    /// `commands` are recording, and are the device's next submission.
    unsafe fn record_frame(&self, commands: vk::CommandBuffer, painting: &Painting) {
        let (raw, target) = (&self.device.raw, &painting.target);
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
        let viewport = vk::Viewport::default()
            .width(target.extent.width as f32)
            .height(target.extent.height as f32)
            .max_depth(1.0);
        let (graphics, layout) = (vk::PipelineBindPoint::GRAPHICS, self.layout.raw);
        let Painting { triangles, index_offset, .. } = *painting;

        // SAFETY: the indices have been checked, each scissor lies within the target, and what has
        // been dropped outlives the next submission.
        unsafe {
            raw.cmd_pipeline_barrier2(commands, &before);
            raw.cmd_begin_rendering(commands, &rendering);
            raw.cmd_bind_pipeline(commands, graphics, self.pipeline.raw);
            raw.cmd_set_viewport(commands, 0, &[viewport]);
            raw.cmd_bind_vertex_buffers(commands, 0, &[triangles], &[0]);
            raw.cmd_bind_index_buffer(commands, triangles, index_offset, vk::IndexType::UINT32);
            for Draw { image, scissor, indices, first_vertex } in &painting.draws {
                let count = indices.end - indices.start;
                raw.cmd_bind_descriptor_sets(commands, graphics, layout, 0, &[*image], &[]);
                raw.cmd_set_scissor(commands, 0, &[*scissor]);
                raw.cmd_draw_indexed(commands, count, 1, indices.start, *first_vertex, 0);
            }
            raw.cmd_end_rendering(commands);
            raw.cmd_pipeline_barrier2(commands, &after);
        }
    }
}
