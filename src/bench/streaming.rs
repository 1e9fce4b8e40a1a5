//! What the world costs the workers, the frame thread and memory.

use glam::DVec3;

use super::race::percentile;
use super::world;
use super::{Bench, Row, scenes};
use crate::render::triangle_order;
use crate::{Frame, Preset, Renderer, Result, Spot};

const FLIGHT_BLOCKS: f64 = 10_000.0;
/// 240 blocks a second at 30 frames a second.
const BLOCKS_PER_FRAME: f64 = 8.0;
/// Streaming does not depend on the picture, so that is kept small.
const SIZE: [u32; 2] = [16, 9];

pub fn workers(bench: &Bench) -> Result<Vec<Row>> {
    let settings = bench.settings(Preset::Default);
    let triangles = world::triangles(&settings);
    let meshing = world::meshing(&settings, bench.rounds);
    let production = world::production(&settings, bench.rounds);
    let scaling = world::scaling(&settings, triangle_order(bench.device.info()), bench.rounds)?;
    let rival = meshing.block_mesh.ms.min(meshing.binary_greedy_meshing.ms);
    Ok(vec![
        Row::new(
            "triangles, unmerged / merged",
            triangles.unmerged as f64 / triangles.merged as f64,
            "x",
        )
        .at_least(2.0),
        Row::new(format!("meshing {} cubes: voxray", meshing.cubes), meshing.voxray.ms, "ms")
            .at_most(rival),
        Row::new("the same: block-mesh", meshing.block_mesh.ms, "ms"),
        Row::new("the same: binary-greedy-meshing", meshing.binary_greedy_meshing.ms, "ms"),
        Row::new(
            format!("meshing {} chunks to triangles, as for a GPU", production.chunks),
            production.as_found_ms,
            "ms",
        ),
        Row::new(
            "the same in spatial order, as for a software device",
            production.spatial_ms,
            "ms",
        ),
        Row::new(
            format!("generating and meshing {} chunks, one worker", scaling.chunks),
            scaling.one_worker_ms,
            "ms",
        ),
        Row::new(
            "throughput, two workers / one",
            scaling.one_worker_ms / scaling.two_workers_ms,
            "x",
        )
        .at_least(1.7),
    ])
}

pub fn flight(bench: &Bench) -> Result<Vec<Row>> {
    let shot = scenes::terrain("forest", Spot::Forest, |_| {})?;
    let mut frame = shot.frame(SIZE, bench.settings(Preset::Default));
    frame.camera.eye.y = 140.0;
    let mut renderer = bench.renderer(&shot.scene)?;

    let frames = (FLIGHT_BLOCKS / BLOCKS_PER_FRAME) as usize;
    let home = frame.camera.eye;
    let before = settled_megabytes(&mut renderer, &frame)?;
    renderer.take_timings();
    for step in 1..=frames {
        // Out and back, so that the same chunks are loaded at both ends.
        frame.camera.eye = home + DVec3::X * BLOCKS_PER_FRAME * step.min(frames - step) as f64;
        renderer.render(&frame)?;
        // As a display would pace it; the workers get the rest of each frame.
        renderer.finish()?;
        std::thread::sleep(std::time::Duration::from_millis(12));
    }
    let streaming: Vec<_> =
        renderer.take_timings().iter().map(|frame| frame.streaming_ms).collect();
    let after = settled_megabytes(&mut renderer, &frame)?;
    frame.settings.world.radius = 40;
    let wide = settled_megabytes(&mut renderer, &frame)?;
    Ok(vec![
        Row::new(
            "frame thread in fast flight, median",
            percentile(streaming.iter().copied(), 0.5),
            "ms",
        ),
        Row::new("the same, 99th percentile", percentile(streaming.into_iter(), 0.99), "ms")
            .at_most(2.0),
        Row::new("device memory at radius 13", before, "MB"),
        Row::new("the same after 10,000 blocks / before", after / before, "x").at_most(1.1),
        Row::new("device memory at radius 40", wide, "MB").at_most(1000.0),
    ])
}

/// Device memory without render targets, once all is loaded and all that was dropped is freed.
fn settled_megabytes(renderer: &mut Renderer, frame: &Frame) -> Result<f64> {
    renderer.load(frame, |_, _| {})?;
    (0..16).try_for_each(|_| renderer.render(frame))?;
    renderer.finish()?;
    let stats = renderer.stats();
    Ok((stats.device_bytes - stats.target_bytes) as f64 / 1e6)
}
