//! A large map of a Minecraft world, in real blocks.

use super::minecraft::{folder_for_worlds, timed_render};
use super::{Bench, Row, anvil};
use crate::Result;

const PIXELS_PER_BLOCK: u32 = 4;
const FRAMES: u32 = 4;
const MOST_MEGABYTES: f64 = 4000.0;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let (folder, side) = (folder_for_worlds()?, bench.map_side);
    let (world, rows) = (folder.path().join("world"), side.div_ceil(anvil::SIDE as u32));
    anvil::write_world(&world, &anvil::region_file()?, 10 * rows as i32)?;
    let render = |blocks: u32| {
        let (last, pixels) = (blocks - 1, PIXELS_PER_BLOCK * blocks);
        let options = format!(
            "--from 0,-64,0 --to {last},319,{last} --projection orthographic --angle 0,90 \
             --pixels-per-voxel {PIXELS_PER_BLOCK} --size {pixels}x{pixels} --frames {FRAMES}"
        );
        timed_render(bench, &world, &options, None)
    };
    // The first run compiles the shaders.
    render(16)?;
    let (seconds, megabytes) = render(side)?;
    let name = format!("map of {side}x{side} blocks at {PIXELS_PER_BLOCK} pixels, {FRAMES} frames");
    let memory = megabytes.map(|it| Row::new("its peak memory", it, "MB").at_most(MOST_MEGABYTES));
    Ok([Row::new(name, seconds, "s")].into_iter().chain(memory).collect())
}
