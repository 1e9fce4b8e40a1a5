//! Device limits, and the address arithmetic that follows from them.
//!
//! Alignments are never taken below the worst case that the specification allows, so that every
//! device, the software driver too, exercises the layout that the strictest GPU needs.

use ash::vk;

use super::Instance;
use super::selection::Candidate;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub handle_size: u64,
    pub handle_alignment: u64,
    pub table_alignment: u64,
    pub scratch_alignment: u64,
    /// Nanoseconds for each tick of a timestamp.
    pub timestamp_period: f64,
    /// 0 where the queue has no timestamps.
    pub timestamp_bits: u32,
    /// Tells builds of a driver apart. Lavapipe gives them all one version.
    pub cache_id: [u8; 16],
}

impl Limits {
    pub fn of(instance: &Instance, candidate: &Candidate) -> Self {
        let mut pipelines = vk::PhysicalDeviceRayTracingPipelinePropertiesKHR::default();
        let mut structures = vk::PhysicalDeviceAccelerationStructurePropertiesKHR::default();
        let mut query = vk::PhysicalDeviceProperties2::default()
            .push_next(&mut pipelines)
            .push_next(&mut structures);
        // SAFETY: a chosen candidate has both extensions.
        unsafe { instance.raw.get_physical_device_properties2(candidate.physical, &mut query) };
        let properties = query.properties;
        let scratch_alignment = structures.min_acceleration_structure_scratch_offset_alignment;
        Self {
            handle_size: pipelines.shader_group_handle_size.into(),
            handle_alignment: pipelines.shader_group_handle_alignment.max(32).into(),
            table_alignment: pipelines.shader_group_base_alignment.max(64).into(),
            scratch_alignment: scratch_alignment.max(256).into(),
            timestamp_period: properties.limits.timestamp_period.into(),
            timestamp_bits: candidate.timestamp_bits,
            cache_id: properties.pipeline_cache_uuid,
        }
    }

    /// The milliseconds between two timestamps, across a wrap of the counter too.
    pub fn milliseconds(&self, start: u64, end: u64) -> f64 {
        let mask = u64::MAX.checked_shr(64 - self.timestamp_bits).unwrap_or(0);
        (end.wrapping_sub(start) & mask) as f64 * self.timestamp_period * 1e-6
    }

    /// The distance between the records of a shader binding table.
    pub fn record_stride(&self) -> u64 {
        self.handle_size.next_multiple_of(self.handle_alignment)
    }
}

/// Lays ranges of the given sizes one after another from `base`, each at an aligned address.
pub(super) fn pack(base: u64, sizes: &[u64], alignment: u64) -> Vec<u64> {
    let mut next = base;
    let place = |size: &u64| {
        let address = next.next_multiple_of(alignment);
        next = address + size;
        address
    };
    sizes.iter().map(place).collect()
}

/// Bytes that hold what [`pack`] lays out, wherever they start.
pub(super) fn packed_size(sizes: &[u64], alignment: u64) -> u64 {
    alignment + sizes.iter().map(|size| size.next_multiple_of(alignment)).sum::<u64>()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Handle, table and scratch alignment, tick length and counter bits that each vendor's
    /// drivers typically report: NVIDIA, AMD, Intel, and the specification's worst case.
    fn devices() -> [Limits; 4] {
        [
            (32, 64, 128, 1.0, 64),
            (16, 32, 128, 10.0, 64),
            (32, 16, 64, 52.083, 36),
            (32, 64, 256, 1000.0, 36),
        ]
        .map(|(handle_alignment, table_alignment, scratch_alignment, period, bits)| {
            Limits {
                handle_size: 32,
                handle_alignment,
                table_alignment,
                scratch_alignment,
                timestamp_period: period,
                timestamp_bits: bits,
                cache_id: [0; 16],
            }
        })
    }

    #[test]
    fn durations_survive_a_wrap_of_the_counter() {
        for limits in devices() {
            let last = u64::MAX >> (64 - limits.timestamp_bits);
            let expected = 1000.0 * limits.timestamp_period * 1e-6;
            assert!((limits.milliseconds(last - 499, 500) - expected).abs() < 1e-12);
        }
        assert_eq!(Limits { timestamp_bits: 0, ..devices()[0] }.milliseconds(1, 9), 0.0);
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn packed_ranges_are_aligned_disjoint_and_inside_the_buffer(
            base in 0u64..1 << 40,
            sizes in prop::collection::vec(0u64..5000, 1..20),
        ) {
            for limits in devices() {
                prop_assert_eq!(limits.record_stride() % limits.handle_alignment, 0);
                for alignment in [limits.scratch_alignment, limits.table_alignment] {
                    let mut free = base;
                    for (address, size) in pack(base, &sizes, alignment).into_iter().zip(&sizes) {
                        prop_assert!(address % alignment == 0 && address >= free);
                        free = address + size;
                    }
                    prop_assert!(free <= base + packed_size(&sizes, alignment));
                }
            }
        }
    }
}
