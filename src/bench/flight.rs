//! Flight as the window has it: straight on, with chunks streaming in while frames are drawn.

use glam::DVec3;

use super::race::{race_with, under_way};
use super::scenes::{self, Shot};
use super::{Bench, Row};
use crate::{Frame, Preset, Renderer, Result, Spot};

/// Blocks a second. At 30 frames a second, a new row of chunks comes within every eight frames.
const SPEED: f64 = 60.0;
/// Above the view of the forest, so that the flight clears the trees.
const CLIMB: DVec3 = DVec3::new(0.0, 16.0, 0.0);
/// What a GPU may take for a frame at 1920x1080.
const MOST_MILLISECONDS: f64 = 10.0;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    if !bench.wants_name("flight") {
        return Ok(Vec::new());
    }
    let shot = scenes::terrain_of_seed("flight", Spot::Forest, 404, |_| {})?;
    let rivals = [Preset::Baseline, Preset::Default, Preset::Default].map(|preset| {
        let mut frame = shot.frame(bench.large_size, bench.settings(preset));
        frame.camera.eye += CLIMB;
        (&shot, frame)
    });
    let mut renderers = Vec::new();
    for ((_, frame), times_each_pass) in rivals.iter().zip([false, false, true]) {
        let mut renderer = bench.renderer(&shot.scene)?;
        renderer.time_each_pass(times_each_pass);
        renderer.load(frame, |_, _| {})?;
        renderers.push(renderer);
    }
    let fly = |renderer: &mut Renderer, _: &Shot, frame: &Frame, seconds: f64| {
        let mut frame = under_way(0.0, frame, seconds);
        frame.camera.eye += shot.camera.forward().with_y(0.0) * SPEED * seconds;
        renderer.render(&frame)
    };
    let [baseline, default, timed] = race_with(bench, &mut renderers, rivals, fly)?;
    let name = |measure| format!("streaming at {SPEED} blocks/s, mean: {measure}");
    let frame = Row::new(name("default"), default.mean_ms(), "ms").with_passes(timed.passes());
    Ok(vec![
        Row::new(name("baseline"), baseline.mean_ms(), "ms"),
        if bench.is_software() { frame } else { frame.at_most(MOST_MILLISECONDS) },
        Row::new(name("baseline / default"), baseline.mean_ms() / default.mean_ms(), "x")
            .at_least(bench.least_speed_up()),
        Row::new(name("each pass timed / none"), timed.mean_ms() / default.mean_ms(), "x"),
    ])
}
