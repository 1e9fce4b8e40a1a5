//! Numbers that the device writes and the host reads later.

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;

use super::Device;
use crate::Result;

/// Queries of one value each. The pool is destroyed once no submission uses it.
pub(super) struct QueryPool {
    pub raw: vk::QueryPool,
    pub device: Arc<Device>,
}

impl QueryPool {
    pub fn new(device: &Arc<Device>, kind: vk::QueryType, count: u32) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(kind).query_count(count);
        // SAFETY: neither timestamps nor the sizes of structures need a feature of their own.
        let raw = unsafe { device.raw.create_query_pool(&info, None) }?;
        Ok(Self { raw, device: device.clone() })
    }

    /// The first `count` queries, which a submission must have written.
    pub fn read(&self, count: usize) -> VkResult<Vec<u64>> {
        let mut values = vec![0_u64; count];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: there is room for a 64-bit value of each query.
        unsafe { self.device.raw.get_query_pool_results(self.raw, 0, &mut values, flags) }?;
        Ok(values)
    }
}

impl Drop for QueryPool {
    fn drop(&mut self) {
        let raw = self.raw;
        // SAFETY: every submission that could use the pool has finished.
        self.device
            .destroy_later(move |device| unsafe { device.raw.destroy_query_pool(raw, None) });
    }
}
