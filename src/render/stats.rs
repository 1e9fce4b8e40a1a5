//! What a renderer holds.

/// Counts for a program to show, from [`Renderer::stats`](crate::Renderer::stats).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The chunks on the device.
    pub chunks: usize,
    /// The chunks within reach that are yet to come.
    pub pending_chunks: usize,
    /// Of the chunks on the device.
    pub triangles: u64,
    /// The glowing faces and shapes that are sampled as lights.
    pub lamps: usize,
    /// The device memory of the chunks.
    pub geometry_bytes: u64,
    /// The device memory of render targets and textures.
    pub target_bytes: u64,
    /// All device memory in use.
    pub device_bytes: u64,
    /// The paths for each pixel that [`Mode::Reference`](crate::Mode::Reference) has gathered.
    pub reference_samples: u32,
    /// What the renderer has given up in order to [keep going](crate::Renderer::keep_going), as a
    /// sentence for the user.
    pub notice: Option<String>,
}
