//! Noticing change by temporal gradients, as A-SVGF does (Schied et al. 2018).
//!
//! When the host knows that the scene has changed, the previous frame's paths are traced again with
//! their old random numbers. Where they find other light, history is cut by as much as the light has
//! changed. Where they find the same, as behind a wall, nothing is lost. The paths are those of the
//! radiance cache, so a frame without a change pays nothing.

use super::cache::LightCache;
use super::inputs::Changes;
use super::lamp_visibility;
use super::paths::Paths;
use super::sky::Sky;
use crate::gpu::Graph;
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, MeasureChangeConstants, ReplayConstants, bind};
use crate::render::tiles;

/// `None` if nothing has changed. It needs no G-buffer, so it runs beside the primary rays.
pub fn measure(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    cache: &LightCache,
    previous: Option<Paths>,
) -> Option<Changes> {
    let is_wanted = context.settings.denoise.adaptive && context.change.is_worth_measuring();
    let previous = previous.filter(|_| is_wanted)?;
    let (Paths { grid, round, bounces, origin }, records) = (previous, previous.records(graph));
    let (paths, shift) = (grid.as_ivec2(), (origin - context.origin).as_vec3());
    let gradients = graph.scratch_buffer("gradients", 16 * u64::from(grid.element_product()));
    let (first_box, end_box) = (context.boxes.moved, context.boxes.changed);
    let mut scene = context.scene.clone();
    scene.add(bind::LAMP_VISIBILITY, lamp_visibility::of_previous_frame(graph, context));
    graph
        .pass("change.replay")
        .with(&scene)
        .with(sky)
        .with(cache)
        .with(&records)
        .read(bind::BOXES, context.boxes.buffer)
        .write(bind::GRADIENTS, gradients)
        .constants(&ReplayConstants { paths, round, bounces, first_box, end_box, shift })
        .trace_rays(&shaders::REPLAY_PATHS, grid);

    let (image, mean) =
        (graph.image("changes", COLOUR, grid), tiles::zeroed(graph, "mean_change", 2));
    graph
        .pass("change.measure")
        .read(bind::GRADIENTS, gradients)
        .write(bind::CHANGES, image)
        .write(bind::MEAN_CHANGE, mean)
        .constants(&MeasureChangeConstants { paths })
        .dispatch(&shaders::MEASURE_CHANGE, grid);
    Some(Changes { image, mean })
}
