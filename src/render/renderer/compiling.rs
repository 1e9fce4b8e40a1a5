//! Which pipelines frames need. A frame compiles what it lacks and waits; a window asks ahead.

use std::sync::Arc;

use super::Renderer;
use crate::Result;
use crate::gpu::{Device, DeviceKind, HitShaders, Program};
use crate::render::request::{Frame, Mode, View};
use crate::render::shaders::{ALL_COMPUTE, ALL_RAYS, HIT_SHADERS};
use crate::settings::Tracing;

/// How much of the processor [`Renderer::prepare`] may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// All cores, up to eight: the user is waiting.
    Urgent,
    /// Half of those, for what may be wanted later.
    Idle,
}

/// All about a frame that decides which shaders it could need.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Needs {
    pipelines: bool,
    paths: bool,
    yardstick: bool,
}

/// The stages of the frame's ray-tracing pipelines, or `None` if it traces by ray queries.
pub fn hit_shaders(frame: &Frame, device: &Device) -> Option<&'static HitShaders> {
    let queries = match frame.settings.render.tracing {
        Tracing::Auto => device.info().kind == DeviceKind::Cpu && device.info().has_ray_queries,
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

    /// Compiles in the background all shaders that `frame` could need, in any scene and under any
    /// settings but `render.tracing`, so that no frame waits for the compiler. It never waits:
    /// call it for each frame, and show something else for as long as it gives `Some`, with the
    /// shaders that are done and their total.
    pub fn prepare(&mut self, frame: &Frame, priority: Priority) -> Result<Option<(usize, usize)>> {
        self.device().check_tracing(frame.settings.render.tracing)?;
        let hits = hit_shaders(frame, &self.device);
        let needs = Needs {
            pipelines: hits.is_some(),
            paths: frame.mode != Mode::RealTime && frame.view == View::Final,
            yardstick: frame.bare,
        };
        if self.prepared.contains(&needs) {
            return Ok(None);
        }
        let is_needed = |program: &Program| match program.shader.folder {
            "photo" => needs.paths,
            "bench" => needs.yardstick,
            _ => true,
        };
        let compute = ALL_COMPUTE.iter().map(|shader| Program::compute(shader));
        let all = compute.chain(ALL_RAYS.iter().map(|shader| shader.program(hits)));
        let programs: Vec<_> = all.filter(is_needed).collect();
        let progress = self.executor.compiler.request(&programs, priority == Priority::Urgent)?;
        self.prepared.extend(progress.is_none().then_some(needs));
        Ok(progress)
    }

    /// Whether shaders are being compiled in the background. Dropping the renderer then waits for
    /// those that have been started.
    pub fn is_compiling(&self) -> bool {
        self.executor.compiler.is_busy()
    }

    #[cfg(all(test, feature = "bench"))]
    pub(crate) fn pipelines(&self) -> usize {
        self.executor.compiler.count()
    }
}
