//! Timestamps between passes, and a trail of the passes that the device has reached.

use std::sync::Arc;
use std::time::Duration;

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::query_pool::QueryPool;
use super::{Buffer, Device};
use crate::Result;

const MAX_SPANS: usize = 255;

/// The time that the device spent on one pass.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PassTiming {
    /// Such as `gbuffer`, or `atrous.1` for a part of a pass.
    pub name: String,
    /// Milliseconds from the start of the frame.
    pub start_ms: f64,
    /// The duration in milliseconds.
    pub ms: f64,
}

/// The time that this thread has run for, which leaves out its waits for a core. Windows counts
/// that only in steps of 16 ms, so there it is the time that has passed.
pub fn thread_time() -> Duration {
    #[cfg(unix)]
    {
        let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }
    #[cfg(not(unix))]
    {
        use std::time::Instant;
        static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
        START.elapsed()
    }
}

/// Times one command buffer. One timestamp ends a span and starts the next, so spans add up to
/// the whole, and a barrier counts towards the pass that needed it.
pub(super) struct Timer {
    device: Arc<Device>,
    pool: QueryPool,
    spans: Vec<String>,
    /// The pass that debuggers are told is running.
    label: Option<String>,
    /// One word for each span, which the device sets when it starts on it. Host memory stays
    /// readable after the device is lost. It costs a fill for each span, so it is left on request.
    trail: Buffer,
}

impl Timer {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let usage = vk::BufferUsageFlags::TRANSFER_DST;
        let trail = Buffer::new(device, 4 * MAX_SPANS as u64, usage, MemoryLocation::GpuToCpu)?;
        let pool = QueryPool::new(device, vk::QueryType::TIMESTAMP, MAX_SPANS as u32 + 1)?;
        Ok(Self { device: device.clone(), pool, spans: Vec::new(), label: None, trail })
    }

    /// The previous submission of this timer must have finished.
    pub fn begin(&mut self, commands: vk::CommandBuffer) {
        self.spans.clear();
        self.label = None;
        self.trail.mapped().fill(0);
        // SAFETY: the command buffer is recording, and the pool is not in use.
        unsafe {
            self.device.raw.cmd_reset_query_pool(commands, self.pool.raw, 0, MAX_SPANS as u32 + 1)
        };
    }

    /// Starts the pass `name`, and `span` unless that is running. Returns whether the span is new.
    pub fn enter(&mut self, commands: vk::CommandBuffer, name: &str, span: &str) -> bool {
        let is_new = self.spans.last().is_none_or(|it| it != span) && self.spans.len() < MAX_SPANS;
        if is_new {
            self.end_span(commands);
            self.spans.push(span.to_owned());
        }
        if self.label.as_deref() != Some(name) {
            self.end_label(commands);
            self.begin_label(commands, name);
        }
        is_new
    }

    fn begin_label(&mut self, commands: vk::CommandBuffer, name: &str) {
        let Some(labels) = &self.device.labels else { return };
        self.label = Some(name.to_owned());
        let name = std::ffi::CString::new(name).unwrap_or_default();
        let label = vk::DebugUtilsLabelEXT::default().label_name(&name);
        // SAFETY: the command buffer is recording; `end_label` closes the label.
        unsafe { labels.cmd_begin_debug_utils_label(commands, &label) };
    }

    fn end_label(&mut self, commands: vk::CommandBuffer) {
        if let Some((labels, _)) = self.device.labels.as_ref().zip(self.label.take()) {
            // SAFETY: the command buffer is recording, and has a label open.
            unsafe { labels.cmd_end_debug_utils_label(commands) };
        }
    }

    /// Marks the running span as reached. It belongs after the span's first barrier.
    pub fn leave_trail(&self, commands: vk::CommandBuffer) {
        let offset = 4 * (self.spans.len() as u64 - 1);
        // SAFETY: the word is inside the buffer, and no other command touches it.
        unsafe { self.device.raw.cmd_fill_buffer(commands, self.trail.raw, offset, 4, 1) };
    }

    /// Ends the last span, and hands the trail to the host, which reads and clears it.
    pub fn end(&mut self, commands: vk::CommandBuffer) {
        self.end_label(commands);
        self.end_span(commands);
        if !self.device.leaves_trail() {
            return;
        }
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::ALL_TRANSFER)
            .src_access_mask(vk::AccessFlags2::TRANSFER_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::HOST)
            .dst_access_mask(vk::AccessFlags2::HOST_READ | vk::AccessFlags2::HOST_WRITE)];
        let info = vk::DependencyInfo::default().memory_barriers(&barriers);
        // SAFETY: the command buffer is recording.
        unsafe { self.device.raw.cmd_pipeline_barrier2(commands, &info) };
    }

    fn end_span(&self, commands: vk::CommandBuffer) {
        if self.device.limits.timestamp_bits > 0 {
            let (stage, query) = (vk::PipelineStageFlags2::ALL_COMMANDS, self.spans.len() as u32);
            // SAFETY: the query was reset in `begin`, and is written once.
            unsafe { self.device.raw.cmd_write_timestamp2(commands, stage, self.pool.raw, query) };
        }
    }

    /// The spans of a finished submission; all 0 where the queue has no timestamps.
    pub fn read(&self) -> Result<Vec<PassTiming>> {
        let (limits, count) = (&self.device.limits, self.spans.len() + 1);
        let ticks = if limits.timestamp_bits > 0 { self.pool.read(count)? } else { vec![0; count] };
        let timing = |(name, pair): (&String, &[u64])| PassTiming {
            name: name.clone(),
            start_ms: limits.milliseconds(ticks[0], pair[0]),
            ms: limits.milliseconds(pair[0], pair[1]),
        };
        Ok(self.spans.iter().zip(ticks.windows(2)).map(timing).collect())
    }

    /// The last span that the device started on.
    pub fn last_reached(&mut self) -> Option<&str> {
        let index = self.trail.mapped().chunks(4).rposition(|word| word != [0; 4])?;
        self.spans.get(index).map(String::as_str)
    }
}
