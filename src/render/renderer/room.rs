//! Refusing a model that is too large for the device, before minutes go into loading it.

use super::Renderer;
use crate::gpu::{Blas, Primitives};
use crate::mesh::Triangle;
use crate::stream::triangles_beyond;
use crate::{DeviceKind, Error, ErrorKind, Result, Scene, Settings};

/// Enough for a structure's header not to count.
const MEASURED_TRIANGLES: u32 = 1 << 12;

impl Renderer {
    /// Fails if the geometry of `scene` alone is sure to take more than the system grants.
    /// [`Self::load`] checks this itself; a program that only calls [`Self::render`] may ask first.
    pub fn check_room(&self, scene: &Scene, settings: &Settings) -> Result<()> {
        let Some(budget) = self.device.memory_budget() else { return Ok(()) };
        let each = self.bytes_of_a_triangle()?;
        let Some(triangles) = triangles_beyond(scene, budget.granted / each, settings) else {
            return Ok(());
        };
        let why = format!(
            "the scene has about {:.1} million triangles, which take {} MiB, and {} has {} MiB; \
             select a part of it, or set scene.height_limit",
            triangles as f64 / 1e6,
            (triangles * each) >> 20,
            self.device().name,
            budget.granted >> 20
        );
        Err(Error::new(ErrorKind::OutOfMemory, why))
    }

    fn bytes_of_a_triangle(&self) -> Result<u64> {
        let triangles = Primitives::Triangles { count: MEASURED_TRIANGLES, opaque: true };
        let built = Blas::new(&self.device, triangles)?.bytes() / u64::from(MEASURED_TRIANGLES);
        // A GPU tells what compaction saves only after the build, so it is trusted to save much.
        let kept = if self.device().kind == DeviceKind::Cpu { built } else { built / 4 };
        Ok(kept + size_of::<Triangle>() as u64)
    }
}

#[cfg(test)]
#[test]
fn a_model_past_the_budget_is_refused_with_both_figures_before_a_chunk_is_loaded() {
    use crate::cells::Model;
    use crate::{Camera, Frame, Region};

    // No two cells touch, so each has its twelve triangles.
    let mut model = Model::new();
    Region::between([0; 3], [49; 3]).cells().for_each(|cell| model.set(2 * cell, 1));
    let mut renderer = Renderer::with_faults(Scene::from_model(model), "budget=8");
    let camera = Camera::look_at([-9.0; 3], [0.0; 3]).unwrap();
    let mut frame = Frame::new(camera, [8, 8], Settings::default());
    let error = renderer.load(&frame, |_, _| panic!("it has begun to load")).unwrap_err();
    let text = error.to_string();
    assert!(text.contains("1.5 million triangles") && text.contains("has 8 MiB"), "{text}");
    assert_eq!(error.kind(), ErrorKind::OutOfMemory);
    crate::testing::change(&mut frame.settings, "scene.height_limit=1");
    renderer.load(&frame, |_, _| {}).unwrap();
    assert_eq!(renderer.stats().triangles, 12 * 50 * 50);
}
