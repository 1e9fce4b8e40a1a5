//! What a frame cost.

use crate::gpu::PassTiming;

/// The times of one frame, in milliseconds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameTimings {
    /// The device's time: the sum of the passes.
    pub gpu_ms: f64,
    /// The calling thread's own time on the frame, without waits for the device or for a core.
    pub cpu_ms: f64,
    /// The part of `cpu_ms` spent on taking in and dropping chunks.
    pub streaming_ms: f64,
    /// In the order in which they ran. A name can occur more than once.
    pub passes: Vec<PassTiming>,
}

impl FrameTimings {
    pub(super) fn new(host: HostTimes, passes: Vec<PassTiming>) -> Self {
        let gpu_ms = passes.iter().map(|pass| pass.ms).sum();
        Self { gpu_ms, cpu_ms: host.total_ms, streaming_ms: host.streaming_ms, passes }
    }

    /// The time of the pass called `name`, with all its parts.
    pub fn pass_ms(&self, name: &str) -> f64 {
        let belongs = |pass: &&PassTiming| {
            pass.name
                .strip_prefix(name)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        self.passes.iter().filter(belongs).map(|pass| pass.ms).sum()
    }
}

#[derive(Clone, Copy)]
pub(super) struct HostTimes {
    pub total_ms: f64,
    pub streaming_ms: f64,
}
