//! What a frame asks of any device: memory, traffic and barriers.

use super::quality::flown;
use super::scenes;
use super::{Bench, Row};
use crate::render::Cost;
use crate::{Frame, Preset, Renderer, Result, Spot};

/// Bytes for each pixel.
pub const MOST_TARGET_BYTES: f64 = 140.0;
pub const MOST_TRAFFIC: f64 = 300.0;
pub const MOST_BARRIERS: f64 = 25.0;
/// By then, histories steer the rays as they will from then on.
const FRAMES: u32 = 12;

/// The cost of a frame in flight, once its chunks are there.
pub fn in_flight(renderer: &mut Renderer, frame: &Frame) -> Result<Cost> {
    for frames_left in (0..FRAMES).rev() {
        let ago = f64::from(frames_left) / 30.0;
        let frame =
            Frame { seconds: -ago, ..flown(frame, frame.settings.controls.speed.into(), -ago) };
        renderer.load(&frame, |_, _| {})?;
        renderer.render(&frame)?;
    }
    renderer.cost()
}

pub(super) fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let shots = [
        scenes::terrain("forest", Spot::Forest, |_| {})?,
        scenes::terrain("coast", Spot::Coast, |_| {})?,
    ];
    let mut rows = Vec::new();
    for shot in shots.iter().filter(|shot| bench.wants(shot)) {
        let frame = shot.frame(bench.large_size, bench.settings(Preset::Default));
        let (name, cost) = (shot.name, in_flight(&mut bench.renderer(&shot.scene)?, &frame)?);
        rows.extend([
            Row::new(format!("{name}: render targets"), cost.target_bytes, "B/pixel")
                .at_most(MOST_TARGET_BYTES),
            Row::new(format!("{name}: read and written"), cost.total_traffic(), "B/pixel")
                .at_most(MOST_TRAFFIC)
                .with_passes(cost.traffic),
            Row::new(format!("{name}: barriers"), cost.barriers.into(), "").at_most(MOST_BARRIERS),
            Row::new(format!("{name}: buffer fills"), cost.fills.into(), "").at_most(0.0),
            Row::new(format!("{name}: submissions"), cost.submissions.into(), ""),
        ]);
    }
    Ok(rows)
}
