//! Compute and ray-tracing pipelines, with layouts taken from their shaders.

use std::io::Cursor;
use std::sync::Arc;

use ash::vk;
use glam::{UVec2, UVec3};
use gpu_allocator::MemoryLocation;

use super::layout::{pack, packed_size};
use super::{Binding, Buffer, Device, HitShaders, Program, Shader};
use crate::Result;

type Stage = (vk::ShaderStageFlags, &'static Shader);

/// What the descriptor pools allow for each pipeline, and every driver with ray tracing offers.
pub(super) const MOST_BINDINGS: [(vk::DescriptorType, u32); 6] = [
    (vk::DescriptorType::STORAGE_IMAGE, 16),
    (vk::DescriptorType::STORAGE_BUFFER, 16),
    (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, 16),
    (vk::DescriptorType::UNIFORM_TEXEL_BUFFER, 16),
    (vk::DescriptorType::UNIFORM_BUFFER, 12),
    (vk::DescriptorType::ACCELERATION_STRUCTURE_KHR, 1),
];

/// A pipeline with one descriptor set.
pub struct Pipeline {
    raw: vk::Pipeline,
    layout: vk::PipelineLayout,
    pub(super) set_layout: vk::DescriptorSetLayout,
    pub(super) program: Program,
    /// A ray-tracing pipeline gets it before its first use.
    pub(super) table: Option<BindingTable>,
    device: Arc<Device>,
}

/// The shader binding table of a ray-tracing pipeline.
pub(super) struct BindingTable {
    buffer: Buffer,
    /// Ray generation, miss and hit records.
    regions: [vk::StridedDeviceAddressRegionKHR; 3],
}

impl Pipeline {
    /// Only runs the driver's compiler, which needs no device memory.
    pub fn compile(
        device: &Arc<Device>,
        cache: vk::PipelineCache,
        program: Program,
    ) -> Result<Self> {
        let Program { shader, hits } = program;
        let (stages, groups) = match hits {
            Some(hits) => ray_stages(shader, hits),
            None => (vec![(vk::ShaderStageFlags::COMPUTE, shader)], Vec::new()),
        };
        let mut pipeline = Self::with_layout(device, program, &stages)?;
        let modules = stages.iter().map(|(_, shader)| Module::new(device, shader));
        let modules = modules.collect::<Result<Vec<_>>>()?;
        let describe = |((stage, _), module): (&Stage, &Module)| {
            vk::PipelineShaderStageCreateInfo::default()
                .stage(*stage)
                .module(module.raw)
                .name(c"main")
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

    fn with_layout(device: &Arc<Device>, program: Program, stages: &[Stage]) -> Result<Self> {
        let (entry_stage, entry) = stages[0];
        let all_stages = stages.iter().fold(entry_stage, |all, (stage, _)| all | *stage);
        let bindings = program.bindings();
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
            program,
            table: None,
            device: device.clone(),
        };
        let size = entry.constants as u32;
        let range = vk::PushConstantRange { stage_flags: entry_stage, offset: 0, size };
        let ranges = Vec::from_iter((size > 0).then_some(range));
        // An empty dispatch, which makes such a driver compile, then needs no resources.
        let optional = vk::DescriptorBindingFlags::PARTIALLY_BOUND;
        let flags = vec![optional; if device.compiles_at_dispatch() { slots.len() } else { 0 }];
        let mut flags =
            vk::DescriptorSetLayoutBindingFlagsCreateInfo::default().binding_flags(&flags);
        // SAFETY: slots are unique, and the build script checks that constants fit 128 bytes.
        unsafe {
            let info =
                vk::DescriptorSetLayoutCreateInfo::default().bindings(&slots).push_next(&mut flags);
            pipeline.set_layout = device.raw.create_descriptor_set_layout(&info, None)?;
            let sets = [pipeline.set_layout];
            let info = vk::PipelineLayoutCreateInfo::default()
                .set_layouts(&sets)
                .push_constant_ranges(&ranges);
            pipeline.layout = device.raw.create_pipeline_layout(&info, None)?;
        }
        Ok(pipeline)
    }

    /// Gives a ray-tracing pipeline its table, unless it has one. Returns the buffer of a new one,
    /// and what that must be filled with.
    pub(super) fn make_table(&mut self) -> Result<Option<(vk::Buffer, Vec<u8>)>> {
        let Some(hits) = self.program.hits.filter(|_| self.table.is_none()) else {
            return Ok(None);
        };
        let counts = [1, hits.misses.len(), hits.groups.len()];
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
        Ok(Some((self.table.insert(BindingTable { buffer, regions }).buffer.raw, contents)))
    }

    /// Records a dispatch of `size` invocations.
    ///
    /// # Safety
    ///
    /// `commands` are recording. `set` has this pipeline's layout and holds all that the
    /// invocations use, and `constants` have the size that the shader declares.
    pub(super) unsafe fn launch(
        &self,
        commands: vk::CommandBuffer,
        set: vk::DescriptorSet,
        constants: &[u8],
        size: UVec2,
    ) {
        let device = &self.device;
        let size = in_layers(size, self.program.shader.strip, device.threads());
        let (point, stage) = match self.program.hits {
            Some(_) => (vk::PipelineBindPoint::RAY_TRACING_KHR, vk::ShaderStageFlags::RAYGEN_KHR),
            None => (vk::PipelineBindPoint::COMPUTE, vk::ShaderStageFlags::COMPUTE),
        };
        // SAFETY: as the caller guarantees. A shader ignores invocations outside its output, unless
        // its pass launches whole workgroups.
        unsafe {
            device.raw.cmd_bind_pipeline(commands, point, self.raw);
            device.raw.cmd_bind_descriptor_sets(commands, point, self.layout, 0, &[set], &[]);
            if !constants.is_empty() {
                device.raw.cmd_push_constants(commands, self.layout, stage, 0, constants);
            }
            if self.program.hits.is_some() {
                let table = self.table.as_ref().expect("the table is made before the first use");
                let ([generate, miss, hit], none) = (&table.regions, &Default::default());
                device
                    .ray_pipelines
                    .cmd_trace_rays(commands, generate, miss, hit, none, size.x, size.y, size.z);
            } else {
                let [x, y] =
                    [0, 1].map(|axis| size[axis].div_ceil(self.program.shader.group[axis]));
                device.raw.cmd_dispatch(commands, x, y, size.z);
            }
        }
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

/// The launch that covers `size`, as `common/strips.glsl` explains it.
fn in_layers(size: UVec2, strip: Option<u32>, threads: u32) -> UVec3 {
    let Some(strip) = strip.filter(|&strip| threads > 1 && size.y > strip) else {
        return size.extend(1);
    };
    let strips = size.y.div_ceil(strip);
    let layers = threads.min(strips);
    UVec3::new(size.x, strips.div_ceil(layers) * strip, layers)
}

/// The stages and groups of a ray-tracing pipeline: ray generation, misses, then hit groups.
fn ray_stages(
    generate: &'static Shader,
    hits: &HitShaders,
) -> (Vec<Stage>, Vec<vk::RayTracingShaderGroupCreateInfoKHR<'static>>) {
    use vk::{RayTracingShaderGroupTypeKHR as Kind, ShaderStageFlags as Flags};
    let mut stages: Vec<Stage> = Vec::new();
    let mut add = |stage, shader: Option<&'static Shader>| {
        let Some(shader) = shader else { return vk::SHADER_UNUSED_KHR };
        // Lavapipe links an intersection shader to the any-hit shader of its first group alone.
        let is_shared = |it: &Stage| std::ptr::eq(it.1, shader) && stage != Flags::INTERSECTION_KHR;
        stages.iter().position(is_shared).unwrap_or_else(|| {
            stages.push((stage, shader));
            stages.len() - 1
        }) as u32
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

pub(super) struct Module<'a> {
    pub raw: vk::ShaderModule,
    device: &'a Device,
}

impl<'a> Module<'a> {
    pub fn new(device: &'a Device, shader: &Shader) -> Result<Self> {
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn layers_cover_each_row_once(rows in 1..2200_u32, threads in 1..33_u32) {
            let launch = in_layers(UVec2::new(5, rows), Some(16), threads);
            let row = |y: u32, layer| (y / 16 * launch.z + layer) * 16 + y % 16;
            let all = (0..launch.z).flat_map(|layer| (0..launch.y).map(move |y| row(y, layer)));
            let mut inside: Vec<_> = all.filter(|row| *row < rows).collect();
            inside.sort_unstable();
            prop_assert!(inside.into_iter().eq(0..rows) && launch.x == 5);
            prop_assert!(launch.z <= threads && launch.y * launch.z < rows + 16 * threads);
        }
    }
}
