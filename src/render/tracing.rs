//! The ways to trace rays that a device has.

use crate::settings::Tracing;
use crate::{DeviceInfo, Error, ErrorKind, Result};

impl DeviceInfo {
    /// Pipelines, and then ray queries if it has them.
    pub fn ways_to_trace(&self) -> &'static [Tracing] {
        if self.has_ray_queries {
            &[Tracing::Pipeline, Tracing::Query]
        } else {
            &[Tracing::Pipeline]
        }
    }

    /// Refuses a value of `render.tracing` that the device cannot follow.
    pub fn check_tracing(&self, wanted: Tracing) -> Result<()> {
        if wanted == Tracing::Auto || self.ways_to_trace().contains(&wanted) {
            return Ok(());
        }
        let why =
            format!("{} has no ray queries, so render.tracing must be auto or pipeline", self.name);
        Err(Error::new(ErrorKind::Unsupported, why))
    }
}
