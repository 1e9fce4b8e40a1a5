//! The glow around bright things: a pyramid of blurs, summed on the way back up.

use glam::UVec2;

use crate::Projection;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context};
use crate::render::shaders::{self, BloomConstants};

/// The share of each level that stays when the wider one below is mixed in.
const KEPT: f32 = 0.4;

pub fn spread(graph: &mut Graph, context: &Context, radiance: ImageId) -> Option<ImageId> {
    let frame = context.frame;
    // A blur across the picture would leave seams where a surrounding view wraps.
    let wraps = matches!(frame.camera.projection, Projection::Panorama | Projection::Cubemap);
    if !context.settings.bloom.enabled || wraps {
        return None;
    }
    let shrink = |size: UVec2, by| size.map(|side| side.div_ceil(by));
    let top = shrink(frame.tile.map_or(frame.size, |tile| tile.preview), 4);
    let sizes = std::iter::successors(Some(top), |size| (size.y > 8).then(|| shrink(*size, 2)));
    let level = |(index, size)| (graph.image(&format!("bloom.{index}"), COLOUR, size), size);
    let levels: Vec<_> = sizes.enumerate().map(level).collect();
    if frame.tile.is_some() {
        return Some(levels[0].0);
    }

    let mut blur = |source: ImageId, (target, size): (ImageId, UVec2), spread, kept| {
        graph
            .pass("bloom")
            .read("source", source)
            .write("target", target)
            .constants(&BloomConstants { spread, kept })
            .dispatch(&shaders::BLOOM, size);
    };
    blur(radiance, levels[0], 1.0, 0.0);
    levels.windows(2).for_each(|pair| blur(pair[0].0, pair[1], 1.0, 0.0));
    levels.windows(2).rev().for_each(|pair| blur(pair[1].0, pair[0], 0.6, KEPT));
    Some(levels[0].0)
}
