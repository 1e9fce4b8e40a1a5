//! Compute and ray-tracing pipelines, with layouts taken from their shaders.

use std::io::Cursor;
use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::layout::{pack, packed_size};
use super::{Binding, Buffer, Device, HitShaders, Shader};
use crate::Result;

type Stage = (vk::ShaderStageFlags, &'static Shader);

/// What the descriptor pools allow for each pipeline, and every driver with ray tracing offers.
pub(super) const MOST_BINDINGS: [(vk::DescriptorType, u32); 5] = [
    (vk::DescriptorType::STORAGE_IMAGE, 16),
    (vk::DescriptorType::STORAGE_BUFFER, 16),
    (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, 16),
    (vk::DescriptorType::UNIFORM_BUFFER, 12),
    (vk::DescriptorType::ACCELERATION_STRUCTURE_KHR, 1),
];

/// A pipeline with one descriptor set.
pub struct Pipeline {
    pub(super) raw: vk::Pipeline,
    pub(super) layout: vk::PipelineLayout,
    pub(super) set_layout: vk::DescriptorSetLayout,
    /// The stages that see push constants.
    pub(super) entry_stage: vk::ShaderStageFlags,
    /// What any stage binds.
    pub(super) bindings: Vec<Binding>,
    pub(super) table: Option<BindingTable>,
    device: Arc<Device>,
}

/// The shader binding table of a ray-tracing pipeline.
pub(super) struct BindingTable {
    pub buffer: Buffer,
    /// What `buffer` must hold; the graph uploads it before the first use.
    pub contents: Vec<u8>,
    /// Ray generation, miss and hit records.
    pub regions: [vk::StridedDeviceAddressRegionKHR; 3],
}

impl Pipeline {
    /// A compute pipeline, or with `hits` a ray-tracing one and its binding table.
    pub(super) fn new(
        device: &Arc<Device>,
        cache: vk::PipelineCache,
        shader: &'static Shader,
        hits: Option<&HitShaders>,
        options: &[(&str, u32)],
    ) -> Result<Self> {
        let mut pipeline = Self::compile(device, Some(cache), shader, hits, options)?;
        let table =
            hits.map(|hits| pipeline.binding_table([1, hits.misses.len(), hits.groups.len()]));
        pipeline.table = table.transpose()?;
        Ok(pipeline)
    }

    /// Only runs the driver's compiler, which needs no device memory.
    pub fn compile(
        device: &Arc<Device>,
        cache: Option<vk::PipelineCache>,
        shader: &'static Shader,
        hits: Option<&HitShaders>,
        options: &[(&str, u32)],
    ) -> Result<Self> {
        device.compilations.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        let cache = cache.unwrap_or_default();
        let (stages, groups) = match hits {
            Some(hits) => ray_stages(shader, hits),
            None => (vec![(vk::ShaderStageFlags::COMPUTE, shader)], Vec::new()),
        };
        let mut pipeline = Self::with_layout(device, &stages)?;

        let chosen = |(name, id): &(&str, u32)| {
            options.iter().find(|(option, _)| option == name).map(|(_, value)| (*id, *value))
        };
        let (ids, values): (Vec<u32>, Vec<u32>) = shader.options.iter().filter_map(chosen).unzip();
        // Hit shaders get the values of the entry stage, and would keep the default of any other.
        let mut declared = stages.iter().flat_map(|(_, stage)| stage.options);
        assert!(declared.all(|it| shader.options.contains(it)), "{} lacks an option", shader.name);
        let entry = |(index, constant_id): (u32, u32)| vk::SpecializationMapEntry {
            constant_id,
            offset: 4 * index,
            size: 4,
        };
        let entries: Vec<_> = (0..).zip(ids).map(entry).collect();
        let specialisation = vk::SpecializationInfo::default()
            .map_entries(&entries)
            .data(bytemuck::cast_slice(&values));
        let modules = stages.iter().map(|(_, shader)| Module::new(device, shader));
        let modules = modules.collect::<Result<Vec<_>>>()?;
        let describe = |((stage, _), module): (&Stage, &Module)| {
            vk::PipelineShaderStageCreateInfo::default()
                .stage(*stage)
                .module(module.raw)
                .name(c"main")
                .specialization_info(&specialisation)
        };
        let stages: Vec<_> = stages.iter().zip(&modules).map(describe).collect();

        // SAFETY: the layout was reflected from these modules, which outlive the call.
        let created = unsafe {
            if hits.is_some() {
                // Paths loop in the ray generation shader: only one level is guaranteed.
                let info = vk::RayTracingPipelineCreateInfoKHR::default()
                    .stages(&stages)
                    .groups(&groups)
                    .max_pipeline_ray_recursion_depth(1)
                    .layout(pipeline.layout);
                let now = vk::DeferredOperationKHR::null();
                device.ray_pipelines.create_ray_tracing_pipelines(now, cache, &[info], None)
            } else {
                let info = vk::ComputePipelineCreateInfo::default()
                    .stage(stages[0])
                    .layout(pipeline.layout);
                device.raw.create_compute_pipelines(cache, &[info], None)
            }
        };
        pipeline.raw = created.map_err(|(_, error)| error)?[0];
        Ok(pipeline)
    }

    fn with_layout(device: &Arc<Device>, stages: &[Stage]) -> Result<Self> {
        let (entry_stage, entry) = stages[0];
        let all_stages = stages.iter().fold(entry_stage, |all, (stage, _)| all | *stage);
        let mut bindings: Vec<_> = stages.iter().flat_map(|(_, it)| it.bindings).copied().collect();
        bindings.sort_by_key(|binding| binding.slot);
        bindings.dedup();
        let unique = bindings.is_sorted_by(|first, second| first.slot < second.slot);
        assert!(unique, "{} and a hit shader bind different things to one slot", entry.name);
        for (kind, most) in MOST_BINDINGS {
            let count = bindings.iter().filter(|binding| binding.kind == kind).count();
            assert!(count <= most as usize, "{} binds {count} of {kind:?}", entry.name);
        }
        let describe = |binding: &Binding| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding.slot)
                .descriptor_type(binding.kind)
                .descriptor_count(1)
                .stage_flags(all_stages)
        };
        let slots: Vec<_> = bindings.iter().map(describe).collect();
        let mut pipeline = Self {
            raw: vk::Pipeline::null(),
            layout: vk::PipelineLayout::null(),
            set_layout: vk::DescriptorSetLayout::null(),
            entry_stage,
            bindings,
            table: None,
            device: device.clone(),
        };
        let size = entry.constants as u32;
        let range = vk::PushConstantRange { stage_flags: entry_stage, offset: 0, size };
        let ranges = Vec::from_iter((size > 0).then_some(range));
        // SAFETY: slots are unique, and the build script checks that constants fit 128 bytes.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&slots);
            pipeline.set_layout = device.raw.create_descriptor_set_layout(&info, None)?;
            let sets = [pipeline.set_layout];
            let info = vk::PipelineLayoutCreateInfo::default()
                .set_layouts(&sets)
                .push_constant_ranges(&ranges);
            pipeline.layout = device.raw.create_pipeline_layout(&info, None)?;
        }
        Ok(pipeline)
    }

    fn binding_table(&self, counts: [usize; 3]) -> Result<BindingTable> {
        let limits = &self.device.limits;
        let (handle_size, stride) = (limits.handle_size as usize, limits.record_stride());
        let total = counts.iter().sum::<usize>();
        // SAFETY: the pipeline has exactly `total` groups.
        let handles = unsafe {
            let pipelines = &self.device.ray_pipelines;
            pipelines.get_ray_tracing_shader_group_handles(
                self.raw,
                0,
                total as u32,
                total * handle_size,
            )
        }?;

        let sizes = counts.map(|count| count as u64 * stride);
        let usage =
            vk::BufferUsageFlags::SHADER_BINDING_TABLE_KHR | vk::BufferUsageFlags::TRANSFER_DST;
        let size = packed_size(&sizes, limits.table_alignment);
        let buffer = Buffer::new(&self.device, size, usage, MemoryLocation::GpuOnly)?;
        let addresses = pack(buffer.address(), &sizes, limits.table_alignment);

        let mut contents = vec![0; size as usize];
        let records = (0..3).flat_map(|region| {
            let start = addresses[region] - buffer.address();
            (0..counts[region] as u64).map(move |record| (start + record * stride) as usize)
        });
        for (offset, handle) in records.zip(handles.chunks(handle_size)) {
            contents[offset..][..handle_size].copy_from_slice(handle);
        }
        let regions = [0, 1, 2].map(|region| vk::StridedDeviceAddressRegionKHR {
            device_address: addresses[region],
            stride,
            size: sizes[region],
        });
        Ok(BindingTable { buffer, contents, regions })
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        let (raw, layout, set_layout) = (self.raw, self.layout, self.set_layout);
        // SAFETY: every submission that could use the pipeline has finished.
        self.device.destroy_later(move |device| unsafe {
            device.raw.destroy_pipeline(raw, None);
            device.raw.destroy_pipeline_layout(layout, None);
            device.raw.destroy_descriptor_set_layout(set_layout, None);
        });
    }
}

/// The stages and groups of a ray-tracing pipeline: ray generation, misses, then hit groups.
fn ray_stages(
    generate: &'static Shader,
    hits: &HitShaders,
) -> (Vec<Stage>, Vec<vk::RayTracingShaderGroupCreateInfoKHR<'static>>) {
    use vk::{RayTracingShaderGroupTypeKHR as Kind, ShaderStageFlags as Flags};
    let mut stages = Vec::new();
    let mut add = |stage, shader: Option<&'static Shader>| {
        stages.extend(shader.map(|shader| (stage, shader)));
        shader.map_or(vk::SHADER_UNUSED_KHR, |_| stages.len() as u32 - 1)
    };
    let mut group = |kind, general: (Flags, _), closest, any, intersection| {
        vk::RayTracingShaderGroupCreateInfoKHR::default()
            .ty(kind)
            .general_shader(add(general.0, general.1))
            .closest_hit_shader(add(Flags::CLOSEST_HIT_KHR, closest))
            .any_hit_shader(add(Flags::ANY_HIT_KHR, any))
            .intersection_shader(add(Flags::INTERSECTION_KHR, intersection))
    };
    let mut groups =
        vec![group(Kind::GENERAL, (Flags::RAYGEN_KHR, Some(generate)), None, None, None)];
    for miss in hits.misses {
        groups.push(group(Kind::GENERAL, (Flags::MISS_KHR, Some(*miss)), None, None, None));
    }
    for hit in hits.groups {
        let kind =
            hit.intersection.map_or(Kind::TRIANGLES_HIT_GROUP, |_| Kind::PROCEDURAL_HIT_GROUP);
        groups.push(group(kind, (Flags::empty(), None), hit.closest, hit.any, hit.intersection));
    }
    (stages, groups)
}

struct Module<'a> {
    raw: vk::ShaderModule,
    device: &'a Device,
}

impl<'a> Module<'a> {
    fn new(device: &'a Device, shader: &Shader) -> Result<Self> {
        let words = ash::util::read_spv(&mut Cursor::new(shader.spirv));
        let words = words.expect("the build script writes whole SPIR-V words");
        let info = vk::ShaderModuleCreateInfo::default().code(&words);
        // SAFETY: the build script has written a valid module.
        Ok(Self { raw: unsafe { device.raw.create_shader_module(&info, None) }?, device })
    }
}

impl Drop for Module<'_> {
    fn drop(&mut self) {
        // SAFETY: a pipeline does not need its modules once it is made.
        unsafe { self.device.raw.destroy_shader_module(self.raw, None) };
    }
}
