//! From how passes use a resource to the barriers between them. Nothing here touches a device.
//!
//! Every image stays in `GENERAL` layout, so one memory barrier before a pass covers all its needs.

use ash::vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stage};

const WRITES: Access = Access::from_raw(
    Access::SHADER_STORAGE_WRITE.as_raw()
        | Access::TRANSFER_WRITE.as_raw()
        | Access::ACCELERATION_STRUCTURE_WRITE_KHR.as_raw(),
);

/// One way to use a resource, or a union of several.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Usage {
    pub stage: Stage,
    pub access: Access,
}

impl Usage {
    pub const COPY_FROM: Self = Self::new(Stage::ALL_TRANSFER, Access::TRANSFER_READ);
    pub const COPY_TO: Self = Self::new(Stage::ALL_TRANSFER, Access::TRANSFER_WRITE);
    pub const HOST_READ: Self = Self::new(Stage::HOST, Access::HOST_READ);
    pub const DISPLAY: Self = Self::new(Stage::FRAGMENT_SHADER, Access::SHADER_SAMPLED_READ);
    /// Vertices and instances are read as by a shader, but at the build stage.
    pub const BUILD_INPUT: Self = Self::building(Access::SHADER_READ);
    pub const BUILD_FROM: Self = Self::building(Access::ACCELERATION_STRUCTURE_READ_KHR);
    /// The structure being built, and scratch memory.
    pub const BUILD_TO: Self = Self::building(Access::from_raw(
        Access::ACCELERATION_STRUCTURE_READ_KHR.as_raw()
            | Access::ACCELERATION_STRUCTURE_WRITE_KHR.as_raw(),
    ));

    pub const fn new(stage: Stage, access: Access) -> Self {
        Self { stage, access }
    }

    const fn building(access: Access) -> Self {
        Self::new(Stage::ACCELERATION_STRUCTURE_BUILD_KHR, access)
    }

    fn writes(self) -> bool {
        self.access.intersects(WRITES)
    }

    fn add(&mut self, other: Self) {
        self.stage |= other.stage;
        self.access |= other.access;
    }
}

/// What must finish, and what waits for it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Barrier {
    pub before: Usage,
    pub after: Usage,
}

impl Barrier {
    pub fn is_needed(&self) -> bool {
        !self.before.stage.is_empty()
    }
}

/// What has happened to one resource since it was last written, in this frame or an earlier one.
#[derive(Default)]
pub(super) struct Tracker {
    write: Usage,
    reads: Vec<Usage>,
}

impl Tracker {
    /// Records a use, and widens `barrier` by what that use must wait for.
    pub fn track(&mut self, usage: Usage, barrier: &mut Barrier) {
        let mut before = self.write;
        if usage.writes() {
            // Earlier reads need only finish; they have nothing to flush.
            self.reads.drain(..).for_each(|read| before.stage |= read.stage);
            self.write = Usage::new(usage.stage, usage.access & WRITES);
        } else if self.reads.contains(&usage) {
            return;
        } else {
            self.reads.push(usage);
        }
        if !before.stage.is_empty() {
            barrier.before.add(before);
            barrier.after.add(usage);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    const RAYS: Stage = Stage::RAY_TRACING_SHADER_KHR;
    const TRACE: Usage = Usage::new(RAYS, Access::ACCELERATION_STRUCTURE_READ_KHR);
    const RAY_WRITE: Usage = Usage::new(RAYS, Access::SHADER_STORAGE_WRITE);
    const COMPUTE_READ: Usage = Usage::new(Stage::COMPUTE_SHADER, Access::SHADER_STORAGE_READ);
    const ALL: [Usage; 8] = [
        TRACE,
        RAY_WRITE,
        COMPUTE_READ,
        Usage::COPY_TO,
        Usage::COPY_FROM,
        Usage::DISPLAY,
        Usage::BUILD_INPUT,
        Usage::BUILD_TO,
    ];

    fn barriers(uses: &[Usage]) -> Vec<Barrier> {
        let mut tracker = Tracker::default();
        let before_use = |usage: &Usage| {
            let mut barrier = Barrier::default();
            tracker.track(*usage, &mut barrier);
            barrier
        };
        uses.iter().map(before_use).collect()
    }

    #[test]
    fn only_the_first_of_equal_reads_waits_for_a_write() {
        let placed = barriers(&[RAY_WRITE, COMPUTE_READ, COMPUTE_READ]);
        assert!(!placed[0].is_needed() && !placed[2].is_needed());
        assert_eq!(placed[1], Barrier { before: RAY_WRITE, after: COMPUTE_READ });
    }

    #[test]
    fn a_blas_build_precedes_the_tlas_build_and_the_rays() {
        let placed = barriers(&[Usage::BUILD_TO, Usage::BUILD_FROM, TRACE]);
        let built = Usage::building(Access::ACCELERATION_STRUCTURE_WRITE_KHR);
        assert_eq!(placed[1], Barrier { before: built, after: Usage::BUILD_FROM });
        assert_eq!(placed[2], Barrier { before: built, after: TRACE });
    }

    #[test]
    fn a_rebuild_waits_for_the_rays_of_the_frame_before() {
        let placed = barriers(&[TRACE, Usage::BUILD_TO]);
        assert_eq!(placed[1].before, Usage::new(RAYS, Access::NONE));
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn every_hazard_is_covered(uses in prop::collection::vec(prop::sample::select(&ALL[..]), 2..12)) {
            let placed = barriers(&uses);
            for (late, second) in uses.iter().enumerate() {
                // Uses before the latest write are ordered through that write.
                let from = uses[..late].iter().rposition(|usage| usage.writes()).unwrap_or(0);
                for (early, first) in uses.iter().enumerate().take(late).skip(from) {
                    let covers = |barrier: &Barrier| {
                        barrier.before.stage.contains(first.stage)
                            && barrier.after.stage.contains(second.stage)
                            && barrier.before.access.contains(first.access & WRITES)
                            && barrier.after.access.contains(second.access)
                    };
                    let hazard = first.writes() || second.writes();
                    prop_assert!(!hazard || placed[early + 1..=late].iter().any(covers));
                }
            }
        }
    }
}
