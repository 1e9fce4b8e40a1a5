//! The one graphics pipeline, which blends textured triangles over a window.

use std::mem::offset_of;
use std::sync::Arc;

use ash::vk;

use super::overlay::OverlayVertex;
use crate::Result;
use crate::gpu::image::Sampler;
use crate::gpu::pipeline::Module;
use crate::gpu::{Device, Image, Shader};

const SAMPLED: vk::DescriptorType = vk::DescriptorType::COMBINED_IMAGE_SAMPLER;

/// The vertex shader and the fragment shader.
pub type Stages = [&'static Shader; 2];

/// What the pipeline binds: one image.
pub struct Layout {
    pub raw: vk::PipelineLayout,
    set: vk::DescriptorSetLayout,
    device: Arc<Device>,
}

impl Layout {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let mut layout =
            Self { raw: Default::default(), set: Default::default(), device: device.clone() };
        let bindings = [vk::DescriptorSetLayoutBinding::default()
            .descriptor_type(SAMPLED)
            .descriptor_count(1)
            .stage_flags(vk::ShaderStageFlags::FRAGMENT)];
        // SAFETY: neither needs a feature, and `drop` destroys whatever was made.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            layout.set = device.raw.create_descriptor_set_layout(&info, None)?;
            let sets = [layout.set];
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
            layout.raw = device.raw.create_pipeline_layout(&info, None)?;
        }
        Ok(layout)
    }
}

impl Drop for Layout {
    fn drop(&mut self) {
        let (raw, set) = (self.raw, self.set);
        // SAFETY: every submission that could use them has finished.
        self.device.destroy_later(move |device| unsafe {
            device.raw.destroy_pipeline_layout(raw, None);
            device.raw.destroy_descriptor_set_layout(set, None);
        });
    }
}

/// A descriptor set of that layout, in a pool of its own.
pub struct ImageSet {
    pub raw: vk::DescriptorSet,
    pool: vk::DescriptorPool,
    layout: Arc<Layout>,
}

impl ImageSet {
    pub fn new(layout: &Arc<Layout>) -> Result<Self> {
        let (raw, layouts) = (&layout.device.raw, [layout.set]);
        let sizes = [vk::DescriptorPoolSize { ty: SAMPLED, descriptor_count: 1 }];
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
        // SAFETY: the pool has room for this one set, and `drop` destroys it.
        unsafe {
            let pool = raw.create_descriptor_pool(&info, None)?;
            let mut set = Self { raw: Default::default(), pool, layout: layout.clone() };
            let info = vk::DescriptorSetAllocateInfo::default()
                .descriptor_pool(pool)
                .set_layouts(&layouts);
            set.raw = raw.allocate_descriptor_sets(&info)?[0];
            Ok(set)
        }
    }

    /// Points it at an image in `GENERAL` layout.
    ///
    /// # Safety
    ///
    /// No submission in flight uses the set.
    pub unsafe fn write(&self, image: &Image, sampler: &Sampler) {
        let images = [vk::DescriptorImageInfo {
            sampler: sampler.raw,
            image_view: image.view,
            image_layout: vk::ImageLayout::GENERAL,
        }];
        let write = vk::WriteDescriptorSet::default()
            .dst_set(self.raw)
            .descriptor_type(SAMPLED)
            .image_info(&images);
        // SAFETY: as the caller guarantees.
        unsafe { self.layout.device.raw.update_descriptor_sets(&[write], &[]) };
    }
}

impl Drop for ImageSet {
    fn drop(&mut self) {
        let (pool, device) = (self.pool, &self.layout.device);
        // SAFETY: every submission that could use the set has finished.
        device.destroy_later(move |it| unsafe { it.raw.destroy_descriptor_pool(pool, None) });
    }
}

pub struct Pipeline {
    pub raw: vk::Pipeline,
    /// Of the images that it draws to.
    pub format: vk::Format,
    device: Arc<Device>,
}

impl Pipeline {
    pub fn new(layout: &Layout, [vertex, fragment]: Stages, format: vk::Format) -> Result<Self> {
        let device = &layout.device;
        let (vertex, fragment) = (Module::new(device, vertex)?, Module::new(device, fragment)?);
        let stage = vk::PipelineShaderStageCreateInfo::default().name(c"main");
        let stages = [
            stage.stage(vk::ShaderStageFlags::VERTEX).module(vertex.raw),
            stage.stage(vk::ShaderStageFlags::FRAGMENT).module(fragment.raw),
        ];
        let buffers =
            [vk::VertexInputBindingDescription::default()
                .stride(size_of::<OverlayVertex>() as u32)];
        let attributes = [
            (0, vk::Format::R32G32_SFLOAT, offset_of!(OverlayVertex, position)),
            (1, vk::Format::R32G32_SFLOAT, offset_of!(OverlayVertex, uv)),
            (2, vk::Format::R8G8B8A8_UNORM, offset_of!(OverlayVertex, colour)),
        ]
        .map(|(location, format, offset)| vk::VertexInputAttributeDescription {
            location,
            binding: 0,
            format,
            offset: offset as u32,
        });
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&buffers)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::TYPE_1);
        // Alpha is not written, so the window stays as opaque as it was cleared.
        use vk::ColorComponentFlags as Channel;
        let attachments = [vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(true)
            .src_color_blend_factor(vk::BlendFactor::ONE)
            .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .color_write_mask(Channel::R | Channel::G | Channel::B)];
        let blending = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
        let dynamic = [vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR];
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic);
        let formats = [format];
        let mut target =
            vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&formats);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .color_blend_state(&blending)
            .dynamic_state(&dynamic)
            .layout(layout.raw)
            .push_next(&mut target);
        // SAFETY: the device has dynamic rendering, and the modules outlive the call.
        let created =
            unsafe { device.raw.create_graphics_pipelines(Default::default(), &[info], None) };
        Ok(Self { raw: created.map_err(|(_, error)| error)?[0], format, device: device.clone() })
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        let raw = self.raw;
        // SAFETY: every submission that could use the pipeline has finished.
        self.device.destroy_later(move |device| unsafe { device.raw.destroy_pipeline(raw, None) });
    }
}
