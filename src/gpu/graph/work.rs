//! What a frame asks of any device, whatever its speed.

/// A part of the picture that only the device knows the size of, such as the tiles with water.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coverage(pub u8);

/// The bytes that one pass would move to and from one render target, if it touched it everywhere.
#[derive(Clone, Debug)]
pub struct Traffic {
    pub pass: String,
    pub bytes: u64,
    /// The pass touches the target only inside all of these.
    pub limits: [Option<Coverage>; 2],
}

/// The commands of one frame, counted as they were recorded.
#[derive(Clone, Debug, Default)]
pub struct Work {
    pub barriers: u32,
    /// Of buffers.
    pub fills: u32,
    pub submissions: u32,
    pub traffic: Vec<Traffic>,
}

impl Traffic {
    /// `share` gives the part of the picture that a coverage takes, from 0 to 1.
    pub fn bytes_within(&self, share: impl Fn(Coverage) -> f64) -> f64 {
        self.bytes as f64 * self.limits.into_iter().flatten().map(share).fold(1.0, f64::min)
    }
}
