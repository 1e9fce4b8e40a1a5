//! Shader passes: resources bound by name, then one dispatch.

use ash::vk::{self, AccessFlags2 as Access, DescriptorType, PipelineStageFlags2 as Stage};
use bytemuck::Pod;
use glam::UVec2;

use super::barrier::{Barrier, Usage};
use super::pool::{ADDRESSED, BLASES, Object};
use super::slot::MAX_DISPATCHES;
use super::{Graph, ResourceId};
use crate::Result;
use crate::gpu::pipeline::Pipeline;
use crate::gpu::{Binding, HitShaders, RayShader, Shader};

/// Read-only resources and specialisation constants that many passes share. A shader takes the
/// ones that it declares.
#[derive(Clone, Default)]
pub struct Bindings {
    resources: Vec<(&'static str, ResourceId)>,
    options: Vec<(&'static str, u32)>,
}

impl Bindings {
    pub fn add(&mut self, name: &'static str, resource: impl Into<ResourceId>) {
        self.resources.retain(|(other, _)| *other != name);
        self.resources.push((name, resource.into()));
    }

    pub fn option(&mut self, name: &'static str, value: impl Into<u32>) {
        self.options.retain(|(other, _)| *other != name);
        self.options.push((name, value.into()));
    }
}

/// A pass being declared. What it declares must match its shader: a mismatch is a bug that every
/// test of the pass hits, and panics.
#[must_use = "a pass does nothing until it is dispatched"]
pub struct Pass<'g, 'a> {
    graph: &'g mut Graph<'a>,
    name: &'g str,
    /// Name, resource, and whether the pass writes it.
    declared: Vec<(&'static str, ResourceId, bool)>,
    shared: Bindings,
    constants: Vec<u8>,
}

impl<'a> Graph<'a> {
    /// Starts a pass. Its name labels it in timings, debuggers and the report of a lost device.
    pub fn pass<'g>(&'g mut self, name: &'g str) -> Pass<'g, 'a> {
        let shared = Bindings::default();
        Pass { graph: self, name, declared: Vec::new(), shared, constants: Vec::new() }
    }
}

impl Pass<'_, '_> {
    pub fn read(mut self, name: &'static str, resource: impl Into<ResourceId>) -> Self {
        self.declared.push((name, resource.into(), false));
        self
    }

    /// Declares a write, which may read as well.
    pub fn write(mut self, name: &'static str, resource: impl Into<ResourceId>) -> Self {
        self.declared.push((name, resource.into(), true));
        self
    }

    pub fn with(mut self, bindings: &Bindings) -> Self {
        self.shared.resources.extend(&bindings.resources);
        bindings.options.iter().for_each(|(name, value)| self.shared.option(name, *value));
        self
    }

    /// Sets a specialisation constant. Each combination of values is a pipeline of its own.
    pub fn option(mut self, name: &'static str, value: impl Into<u32>) -> Self {
        self.shared.option(name, value);
        self
    }

    pub fn constants(mut self, constants: &impl Pod) -> Self {
        self.constants = bytemuck::bytes_of(constants).to_vec();
        self
    }

    /// Runs a compute shader over at least `size` invocations.
    pub fn dispatch(self, shader: &'static Shader, size: UVec2) {
        self.run(shader, None, size);
    }

    /// Runs a ray shader over at least `size` invocations.
    pub fn trace_rays(self, shader: &'static RayShader, size: UVec2) {
        let hits = self.graph.executor.hits;
        if self.graph.use_ray_queries {
            self.run(&shader.query, None, size);
        } else {
            self.run(&shader.pipeline, Some(hits), size);
        }
    }

    fn run(self, shader: &'static Shader, hits: Option<&HitShaders>, size: UVec2) {
        assert_eq!(self.constants.len(), shader.constants, "push constants of {}", shader.name);
        let found = self.graph.executor.pipelines.get(shader, hits, &self.shared.options);
        let Some((pipeline, is_new)) = self.graph.keep(found) else { return };
        for (name, ..) in &self.declared {
            let used = pipeline.bindings.iter().any(|binding| binding.name == *name);
            assert!(used, "{} does not use {name}", shader.name);
        }
        let stage =
            if hits.is_some() { Stage::RAY_TRACING_SHADER_KHR } else { Stage::COMPUTE_SHADER };
        let bound: Vec<_> = pipeline.bindings.iter().map(|it| (*it, self.resolve(it))).collect();
        let uses: Vec<_> =
            bound.iter().flat_map(|(binding, id)| uses(binding, id.0, stage)).collect();

        if self.graph.executor.slots[0].dispatches == MAX_DISPATCHES {
            self.graph.flush();
        }
        self.graph.record(Some(self.name), &uses, |graph| {
            if let Some(table) = pipeline.table.as_ref().filter(|_| is_new) {
                graph.copy_to(table.buffer.raw, &table.contents)?;
                let after = Usage::new(stage, Access::SHADER_READ);
                graph.place(Barrier { before: Usage::COPY_TO, after });
            }
            let set = graph.descriptor_set(&pipeline, &bound)?;
            graph.launch(&pipeline, set, &self.constants, shader, size);
            Ok(())
        });
    }

    fn resolve(&self, binding: &Binding) -> ResourceId {
        let shared = self.shared.resources.iter().map(|(name, id)| (*name, *id, false));
        let mut offered = self.declared.iter().copied().chain(shared);
        let Some((_, id, written)) = offered.find(|(name, ..)| *name == binding.name) else {
            panic!("pass {} does not bind {}", self.name, binding.name);
        };
        assert_eq!(written, binding.written, "whether {} writes {}", self.name, binding.name);
        id
    }
}

/// What a shader touches through one binding. A TLAS leads on to every BLAS and its data.
fn uses(binding: &Binding, id: usize, stage: Stage) -> Vec<(usize, Usage)> {
    let read = Access::SHADER_STORAGE_READ;
    let traced = Access::ACCELERATION_STRUCTURE_READ_KHR;
    let accesses = match binding.kind {
        DescriptorType::ACCELERATION_STRUCTURE_KHR => {
            vec![(id, traced), (BLASES, traced), (ADDRESSED, read)]
        }
        DescriptorType::UNIFORM_BUFFER => vec![(id, Access::UNIFORM_READ)],
        DescriptorType::COMBINED_IMAGE_SAMPLER => vec![(id, Access::SHADER_SAMPLED_READ)],
        _ if binding.written => vec![(id, read | Access::SHADER_STORAGE_WRITE)],
        _ => vec![(id, read)],
    };
    accesses.into_iter().map(|(id, access)| (id, Usage::new(stage, access))).collect()
}

impl Graph<'_> {
    fn descriptor_set(
        &mut self,
        pipeline: &Pipeline,
        bound: &[(Binding, ResourceId)],
    ) -> Result<vk::DescriptorSet> {
        self.executor.slots[0].dispatches += 1;
        let (raw, executor) = (&self.device().raw, &self.executor);
        let layouts = [pipeline.set_layout];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(executor.slots[0].descriptors)
            .set_layouts(&layouts);
        // SAFETY: only this graph uses the slot's pool, which has room for the set.
        let set = unsafe { raw.allocate_descriptor_sets(&info) }?[0];
        for (binding, id) in bound {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(binding.slot)
                .descriptor_type(binding.kind);
            // SAFETY: the set is new, and the resource lives until the submission has finished.
            let update = |write: vk::WriteDescriptorSet| unsafe {
                raw.update_descriptor_sets(&[write], &[])
            };
            match &self.entry(id.0).object {
                Object::Image(image) => {
                    let tiles = image.desc.tiles;
                    let sampler = if tiles { &executor.tiling } else { &executor.clamping };
                    update(write.image_info(&[vk::DescriptorImageInfo {
                        sampler: sampler.raw,
                        image_view: image.view,
                        image_layout: vk::ImageLayout::GENERAL,
                    }]));
                }
                Object::Buffer(buffer) => {
                    let whole = vk::DescriptorBufferInfo::default().range(vk::WHOLE_SIZE);
                    update(write.buffer_info(&[whole.buffer(buffer.raw)]));
                }
                Object::Tlas { structure, .. } => {
                    let structures = [structure.raw];
                    let mut tlas = vk::WriteDescriptorSetAccelerationStructureKHR::default()
                        .acceleration_structures(&structures);
                    update(write.descriptor_count(1).push_next(&mut tlas));
                }
                Object::None => panic!("{} was not declared in this frame", binding.name),
            }
        }
        Ok(set)
    }

    fn launch(
        &self,
        pipeline: &Pipeline,
        set: vk::DescriptorSet,
        constants: &[u8],
        shader: &Shader,
        size: UVec2,
    ) {
        let (device, commands) = (self.device(), self.commands());
        let point = match pipeline.table {
            Some(_) => vk::PipelineBindPoint::RAY_TRACING_KHR,
            None => vk::PipelineBindPoint::COMPUTE,
        };
        // SAFETY: the set fills the pipeline's layout and the constants have its size. A shader
        // ignores invocations outside its output, unless its pass launches whole workgroups.
        unsafe {
            device.raw.cmd_bind_pipeline(commands, point, pipeline.raw);
            device.raw.cmd_bind_descriptor_sets(commands, point, pipeline.layout, 0, &[set], &[]);
            if !constants.is_empty() {
                let stage = pipeline.entry_stage;
                device.raw.cmd_push_constants(commands, pipeline.layout, stage, 0, constants);
            }
            if let Some(table) = &pipeline.table {
                let ([generate, miss, hit], none) = (&table.regions, &Default::default());
                device
                    .ray_pipelines
                    .cmd_trace_rays(commands, generate, miss, hit, none, size.x, size.y, 1);
            } else {
                let [x, y] = [0, 1].map(|axis| size[axis].div_ceil(shader.group[axis]));
                device.raw.cmd_dispatch(commands, x, y, 1);
            }
        }
    }
}
