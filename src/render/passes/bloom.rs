//! The glow around bright things: a pyramid of blurs, and their sum. Local exposure takes its levels
//! from the same pyramid.

use super::exposure::exposing;
use crate::Projection;
use crate::gpu::{BufferId, Graph, ImageId};
use crate::render::context::{COLOUR, Context, strided};
use crate::render::shaders::{self, BloomConstants, BloomSumConstants, bind};

/// For each level after the first, the level that it is filtered from. Levels with the same source
/// share a barrier.
const SOURCES: [usize; 6] = [0, 0, 2, 2, 2, 2];
/// The pyramid ends with the first level that has at most this many rows.
const MIN_ROWS: u32 = 8;

pub fn spread(
    graph: &mut Graph,
    context: &Context,
    radiance: ImageId,
    exposure: BufferId,
) -> Option<ImageId> {
    let (frame, exposing) = (context.frame, exposing(context.settings));
    // A blur would leave seams where a panorama or a cube map wraps.
    let wraps = matches!(frame.camera.projection, Projection::Panorama | Projection::Cubemap);
    if !context.settings.bloom.enabled && exposing.local == 0.0 || wraps {
        return None;
    }
    let size = strided(frame.tile.map_or(frame.size, |tile| tile.preview), 4);
    let bloom = graph.image("bloom", COLOUR, size);
    // A tile reuses the bloom of the preview of the whole picture.
    if frame.tile.is_some() {
        return Some(bloom);
    }

    let mut shrink = |source, level: usize, depth: usize| {
        let size = strided(size, 1 << level);
        let target = graph.transient(&format!("bloom.{level}"), COLOUR, size);
        let taps = if depth == 0 { 2 } else { 2 << (level - depth) };
        graph
            .pass("bloom")
            .read(bind::SOURCE, source)
            .read(bind::EXPOSURE, exposure)
            .write(bind::TARGET, target)
            .constants(&BloomConstants { taps, depth: depth as u32, exposing })
            .dispatch(&shaders::BLOOM_DOWN, size);
        target
    };
    let mut levels = vec![shrink(radiance, 0, 0)];
    for (level, source) in (1..).zip(SOURCES) {
        let is_past_end = level > 1 && strided(size, 1 << (level - 1)).y <= MIN_ROWS;
        let last = levels[level - 1];
        levels.push(if is_past_end { last } else { shrink(levels[source], level, source + 1) });
    }
    let names = [
        bind::LEVEL_0,
        bind::LEVEL_1,
        bind::LEVEL_2,
        bind::LEVEL_3,
        bind::LEVEL_4,
        bind::LEVEL_5,
        bind::LEVEL_6,
    ];
    let pass = graph
        .pass("bloom")
        .read(bind::EXPOSURE, exposure)
        .write(bind::TARGET, bloom)
        .constants(&BloomSumConstants { exposing });
    names
        .into_iter()
        .zip(levels)
        .fold(pass, |pass, (name, level)| pass.read(name, level))
        .dispatch(&shaders::BLOOM_SUM, size);
    Some(bloom)
}
