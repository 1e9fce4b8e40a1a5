//! The device's answer to how small a batch of BLASes can be made.

use std::sync::{Arc, OnceLock};

use ash::prelude::VkResult;
use ash::vk;

use super::Device;
use crate::Result;

pub(super) struct SizeQueries {
    pub pool: vk::QueryPool,
    count: usize,
    /// The submission that writes the queries.
    serial: u64,
    sizes: OnceLock<VkResult<Vec<u64>>>,
    device: Arc<Device>,
}

impl SizeQueries {
    pub const KIND: vk::QueryType = vk::QueryType::ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR;

    /// Queries that the submission being recorded will reset and write.
    pub fn new(device: &Arc<Device>, count: u32) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(Self::KIND).query_count(count);
        Ok(Self {
            // SAFETY: this kind of query comes with acceleration structures.
            pool: unsafe { device.raw.create_query_pool(&info, None) }?,
            count: count as usize,
            serial: device.next_serial(),
            sizes: OnceLock::new(),
            device: device.clone(),
        })
    }

    /// In bytes; `None` until the host has waited for the submission. Polling could tell sooner,
    /// but then the frame in which a BLAS moves would depend on the device's speed.
    pub fn size(&self, index: usize) -> Result<Option<u64>> {
        if !self.device.has_finished(self.serial) {
            return Ok(None);
        }
        let sizes = self.sizes.get_or_init(|| {
            let mut sizes = vec![0; self.count];
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            // SAFETY: a finished submission wrote each query, so this does not block.
            unsafe { self.device.raw.get_query_pool_results(self.pool, 0, &mut sizes, flags) }?;
            Ok(sizes)
        });
        Ok(Some(sizes.as_ref().map_err(|error| *error)?[index]))
    }
}

impl Drop for SizeQueries {
    fn drop(&mut self) {
        let pool = self.pool;
        // SAFETY: every submission that could use the pool has finished.
        self.device
            .destroy_later(move |device| unsafe { device.raw.destroy_query_pool(pool, None) });
    }
}
