//! Which pipelines frames need. A frame compiles what it lacks and waits; a window asks ahead.

use std::sync::Arc;

use super::Renderer;
use crate::Result;
use crate::gpu::{Device, DeviceKind, HitShaders, Program};
use crate::render::request::{Frame, Mode, View};
use crate::render::shaders::{ALL_COMPUTE, ALL_RAYS, HIT_SHADERS};
use crate::settings::Tracing;

/// The stages of the frame's ray-tracing pipelines, or `None` if it traces by ray queries.
pub fn hit_shaders(frame: &Frame, device: &Device) -> Option<&'static HitShaders> {
    let queries = match frame.settings.render.tracing {
        Tracing::Auto => device.info().kind == DeviceKind::Cpu && device.has_ray_query(),
        tracing => tracing == Tracing::Query,
    };
    (!queries).then_some(&HIT_SHADERS)
}

impl Renderer {
    /// While a frame waits for shaders, `progress` gets those that are compiled and their total, on
    /// any thread. If it fails, so does the frame. Once the driver has them in its cache, this
    /// takes a moment only.
    pub fn on_compile(
        &mut self,
        progress: impl Fn(usize, usize) -> Result<()> + Send + Sync + 'static,
    ) {
        self.executor.compiler.on_compile = Arc::new(progress);
    }

    /// Compiles in the background all that `frame` could need, in any scene and under any settings
    /// but those of tracing. Never waits, and returns the progress until that is done.
    pub(crate) fn prepare(
        &mut self,
        frame: &Frame,
        urgent: bool,
    ) -> Result<Option<(usize, usize)>> {
        let hits = hit_shaders(frame, &self.device);
        let traces_paths = frame.mode != Mode::RealTime && frame.view == View::Final;
        let is_needed = |program: &Program| match program.shader.folder {
            "photo" => traces_paths,
            "bench" => frame.bare,
            _ => true,
        };
        let compute = ALL_COMPUTE.iter().map(|shader| Program::compute(shader));
        let all = compute.chain(ALL_RAYS.iter().map(|shader| shader.program(hits)));
        self.executor.compiler.request(&all.filter(is_needed).collect::<Vec<_>>(), urgent)
    }

    pub(crate) fn is_compiling(&self) -> bool {
        self.executor.compiler.is_busy()
    }

    #[cfg(test)]
    pub(crate) fn pipelines(&self) -> usize {
        self.executor.compiler.count()
    }
}
