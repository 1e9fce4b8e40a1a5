//! What the game's figures add to a frame.

use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, Mutex};

use glam::IVec3;

use super::race::{race, under_way};
use super::scenes::{self, Shot};
use super::{Bench, Row};
use crate::game::{RANGE, Replay};
use crate::{Frame, Marker, MarkerKind, Preset, Result, Spot};

/// Seconds of the fight before the first frame, in which all have risen.
const LEAD: f64 = 1.0;

/// The village square, where `count` skeletons come at the player from 8 to 16 blocks away.
fn fight(frame: &Frame, count: i32) -> Result<Shot> {
    let shot = Shot { leeway: 0.0, ..scenes::terrain("village", Spot::Village, |_| {})? };
    for marker in shot.scene.markers(shot.camera.eye, RANGE, &frame.settings)? {
        shot.scene.remove_marker(marker.cell)?;
    }
    for index in 0..count {
        let offset = IVec3::new(index % 6 * 2 - 5, 0, -8 - index / 6 * 2);
        let cell = shot.camera.eye.floor().as_ivec3() + offset;
        shot.scene.set_marker(Marker::new(MarkerKind::Enemy, cell, FRAC_PI_2))?;
    }
    let (replay, mut frame) = (Mutex::new(Replay::new(shot.scene.clone())), frame.clone());
    frame.settings.game.enabled = true;
    let animation = move |seconds: f64| {
        replay.lock().expect("only this thread has it").show(LEAD + seconds, |time| {
            let Frame { camera, settings, .. } = under_way(0.0, &frame, time - LEAD);
            (camera, settings)
        })
    };
    Ok(Shot { animation: Some(Arc::new(animation)), ..shot })
}

pub(super) fn measure(bench: &Bench) -> Result<Vec<Row>> {
    if !bench.wants_name("village") {
        return Ok(Vec::new());
    }
    let deserted = Shot { leeway: 0.0, ..scenes::terrain("village", Spot::Village, |_| {})? };
    let frame = deserted.frame(bench.large_size, bench.settings(Preset::Default));
    let shots = [deserted, fight(&frame, 0)?, fight(&frame, 30)?];
    let [deserted, alone, crowded] = race(bench, shots.each_ref().map(|it| (it, frame.clone())))?;
    Ok(vec![
        Row::new("village: deserted", deserted.frame_ms(), "ms").with_passes(deserted.passes()),
        Row::new("village: added by the player", 100.0 * (alone.over(&deserted) - 1.0), "%")
            .at_most(10.0)
            .with_passes(alone.passes()),
        Row::new("village: added by 30 skeletons", 100.0 * (crowded.over(&alone) - 1.0), "%")
            .at_most(15.0)
            .with_passes(crowded.passes()),
    ])
}
