//! Counts for the overlay.

#[derive(Clone, Debug, Default)]
pub(crate) struct Stats {
    pub chunks: usize,
    pub pending_chunks: usize,
    pub triangles: u64,
    pub lamps: usize,
    pub geometry_bytes: u64,
    pub target_bytes: u64,
    /// All device memory in use.
    pub device_bytes: u64,
    pub reference_samples: u32,
    pub notice: Option<String>,
}
