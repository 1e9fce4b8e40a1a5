//! Makes lavapipe compile a pipeline before a frame needs it.
//!
//! That driver compiles at the first dispatch, inside its only queue: on one core, and with every
//! frame and every present waiting behind it. So each compiling thread opens the device once more
//! and dispatches the pipeline there, with no invocations. That leaves the machine code in Mesa's
//! cache on disk, where the real device finds it.

use std::path::PathBuf;
use std::sync::Arc;

use glam::UVec2;

use super::slot::Slot;
use crate::Result;
use crate::gpu::pipeline::Pipeline;
use crate::gpu::{Device, Program};

/// Mesa has written its cache by the time that this is dropped.
pub(super) struct Warmer<'a> {
    device: &'a Device,
    twin: Option<(Arc<Device>, Slot)>,
    trusts_marks: bool,
}

impl<'a> Warmer<'a> {
    /// Warming what is warm costs a second load. A mark on disk saves that, but goes stale when
    /// Mesa drops the code, and then a frame waits for it. A window does not take that risk.
    pub fn new(device: &'a Device, trusts_marks: bool) -> Self {
        Self { device, twin: None, trusts_marks }
    }

    /// Does nothing for a driver that compiles when it is asked to.
    pub fn warm(&mut self, program: Program) -> Result<()> {
        if !self.device.compiles_at_dispatch() {
            return Ok(());
        }
        let mark = self.mark(program);
        if self.trusts_marks && mark.as_ref().is_some_and(|mark| mark.exists()) {
            return Ok(());
        }
        let (twin, slot) = match &mut self.twin {
            Some(twin) => twin,
            none => {
                let twin = self.device.open_again()?;
                let slot = Slot::new(&twin)?;
                none.insert((twin, slot))
            }
        };
        let mut pipeline = Pipeline::compile(twin, Default::default(), program)?;
        pipeline.make_table()?;
        slot.begin()?;
        let set = slot.descriptor_set(pipeline.set_layout)?;
        let constants = vec![0; program.shader.constants];
        // SAFETY: the commands are recording, and no invocation uses a descriptor or the table.
        unsafe {
            pipeline.launch(slot.commands, set, &constants, UVec2::ZERO);
            twin.raw.end_command_buffer(slot.commands)?;
        }
        twin.wait(twin.submit(slot.commands, &[], &[])?)?;
        // Without the mark, the next start only warms it again.
        let _ = mark.map(std::fs::create_dir_all);
        Ok(())
    }

    /// An empty folder, named after all that decides whether Mesa finds the code.
    fn mark(&self, program: Program) -> Option<PathBuf> {
        let mut hasher = crc32fast::Hasher::new();
        program.stages().for_each(|stage| hasher.update(bytemuck::cast_slice(stage.spirv)));
        hasher.update(&self.device.limits.cache_id);
        hasher.update(self.device.info().name.as_bytes());
        let moved_cache = std::env::var_os("MESA_SHADER_CACHE_DIR").unwrap_or_default();
        hasher.update(moved_cache.as_encoded_bytes());
        Some(dirs::cache_dir()?.join(format!("voxray/warm/{:08x}", hasher.finalize())))
    }
}
