//! The device's answer to how small a batch of BLASes can be made.

use std::sync::{Arc, OnceLock};

use ash::prelude::VkResult;
use ash::vk;

use super::Device;
use super::query_pool::QueryPool;
use crate::Result;

pub(super) struct SizeQueries {
    pub pool: QueryPool,
    count: usize,
    /// The submission that writes the queries.
    serial: u64,
    sizes: OnceLock<VkResult<Vec<u64>>>,
}

impl SizeQueries {
    pub const KIND: vk::QueryType = vk::QueryType::ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR;

    /// Queries that the submission being recorded will reset and write.
    pub fn new(device: &Arc<Device>, count: u32) -> Result<Self> {
        Ok(Self {
            pool: QueryPool::new(device, Self::KIND, count)?,
            count: count as usize,
            serial: device.next_serial(),
            sizes: OnceLock::new(),
        })
    }

    /// In bytes; `None` until the host has waited for the submission. Polling could tell sooner,
    /// but then the frame in which a BLAS moves would depend on the device's speed.
    pub fn size(&self, index: usize) -> Result<Option<u64>> {
        if !self.pool.device.has_finished(self.serial) {
            return Ok(None);
        }
        let sizes = self.sizes.get_or_init(|| self.pool.read(self.count));
        Ok(Some(sizes.as_ref().map_err(|error| *error)?[index]))
    }
}
