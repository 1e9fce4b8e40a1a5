//! Records the shader passes that have been declared, level by level.

use std::collections::BTreeMap;

use ash::vk::{self, AccessFlags2 as Access};
use glam::UVec2;

use super::barrier::{Barrier, Usage};
use super::pool::Object;
use super::schedule::{self, Step};
use super::slot::MAX_DISPATCHES;
use super::transients::Lifetime;
use super::{Graph, ResourceId};
use crate::Result;
use crate::gpu::{Binding, Program};

/// Of a slow GPU. Work that has been timed counts as the rays that such a one would trace
/// meanwhile.
pub const RAYS_PER_MILLISECOND: f64 = 1e5;
/// The most rays of one submission. At that rate it stays far below the two seconds after which
/// Windows resets a GPU.
pub const RAYS_PER_SUBMISSION: u64 = 1 << 25;

/// The one span of all shader passes, where they are not timed each by itself.
const ALL_PASSES: &str = "passes";

/// A pass that waits to be recorded.
pub(super) struct Dispatch {
    pub name: String,
    pub program: Program,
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
        self.expired.extend(lifetimes.iter().map(|(id, ..)| id));
        let executor = &mut *self.executor;
        executor.compiler.compile(&passes.iter().map(|pass| pass.program).collect::<Vec<_>>())?;
        executor.transients.place(&executor.device, &mut executor.pool, lifetimes.clone())?;
        let times_each = executor.times_each_pass || executor.device.leaves_trail();
        self.upload_binding_tables(passes)?;

        for level in 0..=levels.iter().copied().max().unwrap_or(0) {
            let members = passes.iter().zip(&levels).filter(|(_, own)| **own == level);
            let members: Vec<_> = members.map(|(pass, _)| pass).collect();
            let uses: Vec<_> = members.iter().flat_map(|pass| &pass.uses).copied().collect();
            let born = lifetimes.iter().filter(|(.., levels)| *levels.start() == level);
            let born: Vec<_> = born.map(|(id, ..)| *id).collect();
            for (index, pass) in members.into_iter().enumerate() {
                self.make_room_for(pass)?;
                let entered =
                    self.enter(&pass.name, if times_each { &pass.name } else { ALL_PASSES });
                if index == 0 {
                    self.synchronise(&uses, &born);
                }
                self.leave_trail(entered);
                let set = self.descriptor_set(pass)?;
                let commands = self.commands();
                let pipeline = self.executor.compiler.pipeline(pass.program);
                // SAFETY: the set fills the pipeline's layout, and the constants have been checked.
                unsafe { pipeline.launch(commands, set, &pass.constants, pass.size) };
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
        for pass in passes {
            let table = self.executor.compiler.pipeline(pass.program).make_table()?;
            let Some((buffer, contents)) = table else { continue };
            self.copy_to(buffer, 0, &contents)?;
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
        let executor = &mut *self.executor;
        let layout = executor.compiler.pipeline(pass.program).set_layout;
        let (set, raw) = (executor.slots[0].descriptor_set(layout)?, &executor.device.raw);
        for (binding, id) in &pass.bound {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(binding.slot)
                .descriptor_type(binding.kind);
            // SAFETY: the set is new, and the resource lives until the submission has finished.
            let update = |write: vk::WriteDescriptorSet| unsafe {
                raw.update_descriptor_sets(&[write], &[])
            };
            let entry = &mut executor.pool.entries[id.0];
            if let Some(image) = entry.image() {
                let sampler = if image.desc.tiles { &executor.tiling } else { &executor.clamping };
                update(write.image_info(&[vk::DescriptorImageInfo {
                    sampler: sampler.raw,
                    image_view: image.view,
                    image_layout: vk::ImageLayout::GENERAL,
                }]));
                continue;
            }
            match &mut entry.object {
                Object::Buffer(buffer)
                    if binding.kind == vk::DescriptorType::UNIFORM_TEXEL_BUFFER =>
                {
                    update(write.texel_buffer_view(&[buffer.table_view()?]).descriptor_count(1));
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
                _ => panic!("{} was not declared in this frame", binding.name),
            }
        }
        Ok(set)
    }
}
