//! From how passes use a resource to the barriers between them. Nothing here touches a device.
//!
//! Every image stays in `GENERAL` layout, and a barrier waits for all work since the one before.
//! So passes that do not depend on each other share one.

use std::collections::HashMap;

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

    /// All that a graph, or a reader of its picture, may do.
    pub const ANY: Self = Self::new(
        Stage::from_raw(
            Stage::ALL_TRANSFER.as_raw()
                | Stage::COMPUTE_SHADER.as_raw()
                | Stage::RAY_TRACING_SHADER_KHR.as_raw()
                | Stage::ACCELERATION_STRUCTURE_BUILD_KHR.as_raw()
                | Stage::FRAGMENT_SHADER.as_raw(),
        ),
        Access::from_raw(Access::MEMORY_READ.as_raw() | Access::MEMORY_WRITE.as_raw()),
    );

    pub const fn new(stage: Stage, access: Access) -> Self {
        Self { stage, access }
    }

    const fn building(access: Access) -> Self {
        Self::new(Stage::ACCELERATION_STRUCTURE_BUILD_KHR, access)
    }

    pub fn writes(self) -> bool {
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

/// What has happened since the last barrier, in this frame or an earlier one.
#[derive(Default)]
pub(super) struct Tracker {
    /// Whether each resource that was used was written.
    used: HashMap<usize, bool>,
    unfinished: Usage,
}

impl Tracker {
    /// Records uses that may overlap each other, and returns the barrier that must come first.
    /// With `insist`, there is one in any case.
    pub fn track(&mut self, uses: &[(usize, Usage)], insist: bool) -> Option<Barrier> {
        let is_hazard = |(id, usage): &(usize, Usage)| {
            self.used.get(id).is_some_and(|&was_written| was_written || usage.writes())
        };
        let barrier = (insist || uses.iter().any(is_hazard))
            .then(|| Barrier { before: std::mem::take(self).unfinished, after: Usage::ANY });
        for (id, usage) in uses {
            *self.used.entry(*id).or_default() |= usage.writes();
            // Reads need only finish; they have nothing to flush.
            self.unfinished.add(Usage::new(usage.stage, usage.access & WRITES));
        }
        barrier
    }

    /// Follows two resources that have exchanged their ids.
    pub fn swap(&mut self, one: usize, other: usize) {
        let moved =
            [(one, other), (other, one)].map(|(from, to)| Some((to, self.used.remove(&from)?)));
        self.used.extend(moved.into_iter().flatten());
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

    /// What each use waits for.
    fn waits(uses: &[(usize, Usage)]) -> Vec<Option<Usage>> {
        let mut tracker = Tracker::default();
        uses.iter().map(|used| Some(tracker.track(&[*used], false)?.before)).collect()
    }

    #[test]
    fn one_barrier_serves_the_readers_of_two_writes() {
        let uses = [(0, RAY_WRITE), (1, RAY_WRITE), (0, COMPUTE_READ), (1, COMPUTE_READ)];
        assert_eq!(waits(&uses), [None, None, Some(RAY_WRITE), None]);
    }

    #[test]
    fn a_blas_build_precedes_the_tlas_build_and_the_rays() {
        let placed = waits(&[(0, Usage::BUILD_TO), (0, Usage::BUILD_FROM), (0, TRACE)]);
        let built = Usage::building(Access::ACCELERATION_STRUCTURE_WRITE_KHR);
        assert_eq!(placed, [None, Some(built), None]);
    }

    #[test]
    fn a_rebuild_waits_for_the_rays_of_the_frame_before() {
        let placed = waits(&[(0, TRACE), (0, Usage::BUILD_TO)]);
        assert_eq!(placed[1], Some(Usage::new(RAYS, Access::NONE)));
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn every_hazard_is_covered(
            uses in prop::collection::vec((0..3_usize, prop::sample::select(&ALL[..])), 2..16),
        ) {
            let placed = waits(&uses);
            for (late, (id, second)) in uses.iter().enumerate() {
                prop_assert!(Usage::ANY.stage.contains(second.stage));
                for (early, (other, first)) in uses.iter().enumerate().take(late) {
                    let covers = |before: &Usage| {
                        before.stage.contains(first.stage)
                            && before.access.contains(first.access & WRITES)
                    };
                    let hazard = id == other && (first.writes() || second.writes());
                    prop_assert!(!hazard || placed[early + 1..=late].iter().flatten().any(covers));
                }
            }
        }
    }
}
