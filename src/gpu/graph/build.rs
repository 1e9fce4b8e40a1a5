//! Builds of acceleration structures.

use ash::vk::{self, AccelerationStructureTypeKHR as Kind};
use bytemuck::Pod;

use super::barrier::Usage;
use super::pool::{BLASES, Object, is_oversized};
use super::{BufferId, Graph, ResourceId};
use crate::gpu::accel::{self, Structure};
use crate::gpu::layout::{pack, packed_size};
use crate::gpu::{Blas, Placement};

/// Frames without a build after which its buffers are given back. While the eye moves, builds
/// come every few frames.
pub(super) const IDLE_FRAMES: u32 = 600;

/// A BLAS to build, and the byte at which its primitives start in the vertex buffer of the batch.
pub struct BlasInput<'a> {
    pub blas: &'a Blas,
    pub offset: u64,
}

impl Graph<'_> {
    /// A buffer of at least `size` bytes of garbage that waits [`IDLE_FRAMES`] for the next build.
    /// Its name in the graph is `build.NAME`.
    pub fn build_buffer(&mut self, name: &str, size: u64) -> BufferId {
        let id = self.scratch_buffer(&format!("build.{name}"), size);
        self.executor.pool.entries[id.0].grace = IDLE_FRAMES;
        id
    }

    /// A [build buffer](Self::build_buffer) that starts with `items`.
    pub fn build_input<T: Pod>(&mut self, pass: &str, name: &str, items: &[T]) -> BufferId {
        let id = self.build_buffer(name, size_of_val(items) as u64);
        self.update(pass, id, items, 0);
        id
    }

    /// Makes a buffer that has just been declared hold `items`, of which it has the first `kept`
    /// unless it is new.
    pub fn update<T: Pod>(&mut self, pass: &str, buffer: BufferId, items: &[T], kept: usize) {
        let kept = if self.is_new(buffer) { 0 } else { kept };
        self.record(Some(pass), &[(buffer.0, Usage::COPY_TO)], |graph| {
            let (raw, offset) = (graph.buffer_of(buffer.0).raw, (kept * size_of::<T>()) as u64);
            graph.copy_to(raw, offset, bytemuck::cast_slice(&items[kept..]))
        });
    }

    /// Builds a batch with one command, so that the device can overlap the builds.
    pub fn build_blases(&mut self, pass: &str, vertices: BufferId, inputs: &[BlasInput]) {
        let alignment = self.device().limits.scratch_alignment;
        let sizes: Vec<_> = inputs.iter().map(|input| input.blas.structure.scratch_size).collect();
        let scratch = self.build_buffer("blas.scratch", packed_size(&sizes, alignment));
        let uses = [
            (vertices.0, Usage::BUILD_INPUT),
            (scratch.0, Usage::BUILD_TO),
            (BLASES, Usage::BUILD_TO),
        ];
        self.record(Some(pass), &uses, |graph| {
            let vertices = graph.buffer_of(vertices.0).address();
            let scratch = pack(graph.buffer_of(scratch.0).address(), &sizes, alignment);
            let geometry = |BlasInput { blas, offset }: &BlasInput| {
                ([blas.primitives.geometry(vertices + offset)], [range(blas.primitives.count())])
            };
            let geometries: Vec<_> = inputs.iter().map(geometry).collect();
            let builds = (0..inputs.len()).map(|index| {
                let (geometries, ranges) = &geometries[index];
                let info = accel::build_info(Kind::BOTTOM_LEVEL, geometries)
                    .dst_acceleration_structure(inputs[index].blas.structure.raw)
                    .scratch_data(vk::DeviceOrHostAddressKHR { device_address: scratch[index] });
                (info, &ranges[..])
            });
            let (infos, ranges): (Vec<_>, Vec<_>) = builds.unzip();
            let structures = &graph.device().structures;
            // SAFETY: each structure was sized for these counts; scratch ranges are aligned and
            // disjoint.
            unsafe {
                structures.cmd_build_acceleration_structures(graph.commands(), &infos, &ranges)
            };
            Ok(())
        });
    }

    /// The TLAS as it was last built, if the graph still has it.
    pub fn tlas(&mut self) -> Option<ResourceId> {
        let id = self.executor.pool.declare("tlas");
        matches!(self.entry(id).object, Object::Tlas { .. }).then_some(ResourceId(id))
    }

    /// Builds the TLAS afresh. The first `kept` of `placements` are those of the last build.
    pub fn build_tlas(&mut self, pass: &str, placements: &[Placement], kept: usize) -> ResourceId {
        let instances = self.build_buffer("tlas.instances", size_of_val(placements) as u64);
        self.update(pass, instances, placements, kept);
        let (id, count) = (self.executor.pool.declare("tlas"), placements.len() as u32);
        let suits =
            |capacity: u32| capacity >= count && !is_oversized(capacity.into(), count.into());
        if !matches!(self.entry(id).object, Object::Tlas { capacity, .. } if suits(capacity)) {
            let capacity = count.next_power_of_two().max(256);
            let geometries = [accel::instance_geometry(0)];
            let structure =
                Structure::new(self.device(), Kind::TOP_LEVEL, &geometries, &[capacity]);
            self.replace(id, structure.map(|structure| Object::Tlas { structure, capacity }));
        }
        let Object::Tlas { structure, .. } = &self.entry(id).object else { return ResourceId(id) };
        let (target, sizes) = (structure.raw, [structure.scratch_size]);
        let alignment = self.device().limits.scratch_alignment;
        let scratch = self.build_buffer("tlas.scratch", packed_size(&sizes, alignment));
        let uses = [
            (instances.0, Usage::BUILD_INPUT),
            (BLASES, Usage::BUILD_FROM),
            (scratch.0, Usage::BUILD_TO),
            (id, Usage::BUILD_TO),
        ];
        self.record(Some(pass), &uses, |graph| {
            let geometries = [accel::instance_geometry(graph.buffer_of(instances.0).address())];
            let device_address = pack(graph.buffer_of(scratch.0).address(), &sizes, alignment)[0];
            let info = accel::build_info(Kind::TOP_LEVEL, &geometries)
                .dst_acceleration_structure(target)
                .scratch_data(vk::DeviceOrHostAddressKHR { device_address });
            let structures = &graph.device().structures;
            // SAFETY: the structure and scratch were sized for at least `count` instances.
            unsafe {
                structures.cmd_build_acceleration_structures(
                    graph.commands(),
                    &[info],
                    &[&[range(count)]],
                )
            };
            Ok(())
        });
        ResourceId(id)
    }
}

fn range(primitive_count: u32) -> vk::AccelerationStructureBuildRangeInfoKHR {
    vk::AccelerationStructureBuildRangeInfoKHR { primitive_count, ..Default::default() }
}
