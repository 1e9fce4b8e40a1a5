//! The glow around bright things: a pyramid of blurs, and their sum.

use glam::UVec2;

use crate::Projection;
use crate::gpu::{Graph, ImageId};
use crate::render::context::{COLOUR, Context, strided};
use crate::render::shaders::{self, BloomConstants, bind};

/// For each level after the first, the level that it is filtered from. Levels with the same source
/// share a barrier.
const SOURCES: [usize; 6] = [0, 0, 2, 2, 2, 2];
/// The pyramid ends with the first level that has at most this many rows.
const MIN_ROWS: u32 = 8;

pub fn spread(graph: &mut Graph, context: &Context, radiance: ImageId) -> Option<ImageId> {
    let frame = context.frame;
    // A blur would leave seams where a panorama or a cube map wraps.
    let wraps = matches!(frame.camera.projection, Projection::Panorama | Projection::Cubemap);
    if !context.settings.bloom.enabled || wraps {
        return None;
    }
    let size = strided(frame.tile.map_or(frame.size, |tile| tile.preview), 4);
    let bloom = graph.image("bloom", COLOUR, size);
    // A tile reuses the bloom of the preview of the whole picture.
    if frame.tile.is_some() {
        return Some(bloom);
    }

    let mut levels = vec![shrink(graph, radiance, 0, size, 2)];
    for (level, source) in (1..).zip(SOURCES) {
        let is_past_end = strided(size, 1 << (level - 1)).y <= MIN_ROWS;
        levels.push(match is_past_end {
            true => levels[level - 1],
            false => shrink(
                graph,
                levels[source],
                level,
                strided(size, 1 << level),
                1 << (level - source),
            ),
        });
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
    let pass = graph.pass("bloom").write(bind::TARGET, bloom);
    names
        .into_iter()
        .zip(levels)
        .fold(pass, |pass, (name, level)| pass.read(name, level))
        .dispatch(&shaders::BLOOM_SUM, size);
    Some(bloom)
}

fn shrink(graph: &mut Graph, source: ImageId, level: usize, size: UVec2, taps: i32) -> ImageId {
    let target = graph.transient(&format!("bloom.{level}"), COLOUR, size);
    graph
        .pass("bloom")
        .read(bind::SOURCE, source)
        .write(bind::TARGET, target)
        .constants(&BloomConstants { taps })
        .dispatch(&shaders::BLOOM_DOWN, size);
    target
}
