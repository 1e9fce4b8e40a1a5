//! Compaction: a BLAS is built in room for the worst case, and later moves into what it needs.
//!
//! The device tells that size only after the build, so it is asked in one graph and read in a later
//! one, when the first has been waited for anyway.

use std::sync::Arc;

use ash::vk;

use super::Graph;
use super::barrier::Usage;
use super::pool::BLASES;
use crate::gpu::Blas;
use crate::gpu::accel::Fit;
use crate::gpu::size_queries::SizeQueries;

impl Graph<'_> {
    /// Asks for the compacted sizes of those of `blases` that have just been built.
    pub fn measure_blases<'b>(&mut self, pass: &str, blases: impl Iterator<Item = &'b mut Blas>) {
        let blases: Vec<_> = blases.filter(|blas| matches!(blas.fit, Fit::Loose)).collect();
        if blases.is_empty() {
            return;
        }
        self.record(Some(pass), &[(BLASES, Usage::BUILD_FROM)], |graph| {
            let (device, commands, count) = (graph.device(), graph.commands(), blases.len() as u32);
            let queries = Arc::new(SizeQueries::new(device, count)?);
            let structures: Vec<_> = blases.iter().map(|blas| blas.structure.raw).collect();
            // SAFETY: the pool has a query for each structure, and all were built to allow
            // compaction. Commands on one query run in order, so the reset needs no barrier.
            unsafe {
                device.raw.cmd_reset_query_pool(commands, queries.pool.raw, 0, count);
                device.structures.cmd_write_acceleration_structures_properties(
                    commands,
                    &structures,
                    SizeQueries::KIND,
                    queries.pool.raw,
                    0,
                );
            }
            for (index, blas) in blases.into_iter().enumerate() {
                blas.fit = Fit::Measured { queries: queries.clone(), index };
            }
            Ok(())
        });
    }

    /// Moves those of `blases` whose sizes have arrived, and never waits. If it returns `true`, the
    /// TLAS points to memory that goes after this submission, and must be rebuilt before its next use.
    #[must_use]
    pub fn compact_blases<'b>(
        &mut self,
        pass: &str,
        blases: impl Iterator<Item = &'b mut Blas>,
    ) -> bool {
        let mut moves = Vec::new();
        for blas in blases {
            let room = blas.compact_room(self.device());
            moves.extend(self.keep(room).flatten().map(|room| (blas, room)));
        }
        if moves.is_empty() {
            return false;
        }
        // Copies count as builds, and these read and write different structures.
        self.record(Some(pass), &[(BLASES, Usage::BUILD_TO)], |graph| {
            for (blas, room) in moves {
                let info = vk::CopyAccelerationStructureInfoKHR::default()
                    .src(blas.structure.raw)
                    .dst(room.structure.raw)
                    .mode(vk::CopyAccelerationStructureModeKHR::COMPACT);
                let structures = &graph.device().structures;
                // SAFETY: the target has the size that the device asked for. The source is dropped
                // below, which keeps it until this submission and all before it have finished.
                unsafe { structures.cmd_copy_acceleration_structure(graph.commands(), &info) };
                *blas = room;
            }
            Ok(())
        });
        true
    }
}
