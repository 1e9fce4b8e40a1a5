//! Records the shader passes that have been declared, level by level.

use std::collections::BTreeMap;
use std::sync::Arc;

use ash::vk::{self, AccessFlags2 as Access};
use glam::UVec2;

use super::barrier::{Barrier, Usage};
use super::pool::Object;
use super::schedule::{self, Step};
use super::slot::MAX_DISPATCHES;
use super::transients::Lifetime;
use super::{Graph, ResourceId};
use crate::Result;
use crate::gpu::pipeline::Pipeline;
use crate::gpu::{Binding, Shader};

/// The most rays of one submission. Even a GPU that traces 100 million a second stays far below
/// the two seconds after which Windows resets it.
pub const RAYS_PER_SUBMISSION: u64 = 1 << 25;

/// A pass that waits to be recorded.
pub(super) struct Dispatch {
    pub name: String,
    pub shader: &'static Shader,
    pub pipeline: Arc<Pipeline>,
    /// Whether the pipeline's binding table is yet to be uploaded.
    pub is_first_use: bool,
    pub bound: Vec<(Binding, ResourceId)>,
    pub uses: Vec<(usize, Usage)>,
    pub constants: Vec<u8>,
    pub size: UVec2,
    pub rays: u64,
    pub is_late: bool,
}

impl Dispatch {
    pub fn step(&self) -> Step {
        Step { is_late: self.is_late, ..Step::new(&self.uses) }
    }
}

impl Graph<'_> {
    /// Transient images lose their contents after this.
    pub(super) fn run_pending(&mut self) {
        let pending = std::mem::take(&mut self.pending);
        if self.error.is_none() && !pending.is_empty() {
            let result = self.run(&pending);
            self.keep(result);
        }
    }

    fn run(&mut self, passes: &[Dispatch]) -> Result<()> {
        let levels = schedule::levels(&passes.iter().map(Dispatch::step).collect::<Vec<_>>());
        let lifetimes = self.lifetimes(passes, &levels);
        let executor = &mut *self.executor;
        executor.transients.place(&executor.device, &mut executor.pool, lifetimes.clone())?;
        self.upload_binding_tables(passes)?;

        for level in 0..=levels.iter().copied().max().unwrap_or(0) {
            let members = passes.iter().zip(&levels).filter(|(_, own)| **own == level);
            let members: Vec<_> = members.map(|(pass, _)| pass).collect();
            let uses: Vec<_> = members.iter().flat_map(|pass| &pass.uses).copied().collect();
            let born = lifetimes.iter().filter(|(.., levels)| *levels.start() == level);
            let born: Vec<_> = born.map(|(id, ..)| *id).collect();
            for (index, pass) in members.into_iter().enumerate() {
                self.make_room_for(pass)?;
                let entered = self.enter(&pass.name);
                if index == 0 {
                    self.synchronise(&uses, &born);
                }
                self.leave_trail(entered);
                let set = self.descriptor_set(pass)?;
                self.launch(pass, set);
            }
        }
        Ok(())
    }

    fn lifetimes(&self, passes: &[Dispatch], levels: &[usize]) -> Vec<Lifetime> {
        let mut spans = BTreeMap::new();
        for (pass, &level) in passes.iter().zip(levels) {
            for (id, _) in &pass.uses {
                let Object::Transient(desc, _) = self.entry(*id).object else { continue };
                let (_, first, last) = spans.entry(*id).or_insert((desc, level, level));
                (*first, *last) = (level.min(*first), level.max(*last));
            }
        }
        spans.into_iter().map(|(id, (desc, first, last))| (id, desc, first..=last)).collect()
    }

    fn upload_binding_tables(&mut self, passes: &[Dispatch]) -> Result<()> {
        let new = passes.iter().filter(|pass| pass.is_first_use);
        for table in new.filter_map(|pass| pass.pipeline.table.as_ref()) {
            self.copy_to(table.buffer.raw, &table.contents)?;
            let after =
                Usage::new(vk::PipelineStageFlags2::RAY_TRACING_SHADER_KHR, Access::SHADER_READ);
            self.place(Barrier { before: Usage::COPY_TO, after });
        }
        Ok(())
    }

    /// Starts another submission if this one has all the rays or descriptor sets that it may have.
    fn make_room_for(&mut self, pass: &Dispatch) -> Result<()> {
        let is_long = self.rays > 0 && self.rays + pass.rays > RAYS_PER_SUBMISSION;
        if is_long || self.executor.slots[0].dispatches == MAX_DISPATCHES {
            self.executor.submit()?;
            self.executor.start_recording()?;
            self.rays = 0;
        }
        self.rays += pass.rays;
        Ok(())
    }

    fn descriptor_set(&mut self, pass: &Dispatch) -> Result<vk::DescriptorSet> {
        let Dispatch { pipeline, bound, .. } = pass;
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
                Object::Image(image) | Object::Transient(_, Some(image)) => {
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
                Object::None | Object::Transient(_, None) => {
                    panic!("{} was not declared in this frame", binding.name)
                }
            }
        }
        Ok(set)
    }

    fn launch(&self, pass: &Dispatch, set: vk::DescriptorSet) {
        let Dispatch { pipeline, constants, shader, size, .. } = pass;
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
