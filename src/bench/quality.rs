//! The real-time frame's error against the reference. Tests run small versions of these measures.

use std::path::Path;

use glam::{IVec3, UVec2};

use super::error::{flip, mean, shown, shown_difference};
use super::scenes::{self, Shot};
use super::{Bench, Row};
use crate::studio::write_exr;
use crate::{Frame, Picture, Preset, Renderer, Result, Spot};

pub const SIZE: [u32; 2] = [256, 144];
pub const FPS: f64 = 30.0;
pub const STILL_FRAMES: usize = 32;
/// Blocks a second.
pub const FLIGHT_SPEED: f64 = 10.0;
const FAST_FLIGHT_SPEED: f64 = 100.0;
/// Either way.
pub const MOST_AFTERGLOW: f64 = 0.1;

/// The frame after `seconds` of flight to the camera's right.
pub fn flown(frame: &Frame, speed: f64, seconds: f64) -> Frame {
    let mut flown = frame.clone();
    flown.camera.eye += frame.camera.right() * speed * seconds;
    flown
}

/// Draws `count` more frames, and returns the last.
pub fn after(renderer: &mut Renderer, frame: &Frame, count: usize) -> Result<Picture<f32>> {
    renderer.load(frame, |_, _| {})?;
    (0..count).try_for_each(|_| renderer.render(frame))?;
    renderer.read_linear()
}

/// A still camera, from a cold start.
pub fn still(renderer: &mut Renderer, frame: &Frame) -> Result<Picture<f32>> {
    renderer.restart();
    after(renderer, frame, STILL_FRAMES)
}

/// A second of sideways flight from a cold start, which ends at the frame's camera.
pub fn in_flight(renderer: &mut Renderer, frame: &Frame, speed: f64) -> Result<Picture<f32>> {
    renderer.restart();
    for frames_left in (0..=FPS as u32).rev() {
        let frame = flown(frame, speed, -f64::from(frames_left) / FPS);
        renderer.load(&frame, |_, _| {})?;
        renderer.render(&frame)?;
    }
    renderer.read_linear()
}

/// The share of the sun's light that is left eight frames after it is switched off. It is negative
/// if the picture is then darker than it will settle to.
pub fn afterglow(renderer: &mut Renderer, frame: &Frame) -> Result<f64> {
    let mut sunless = frame.clone();
    sunless.settings.sun.irradiance = 0.0;
    let lit = mean(&still(renderer, frame)?);
    let lingering = mean(&after(renderer, &sunless, 8)?);
    let dark = mean(&still(renderer, &sunless)?);
    Ok((lingering - dark) / (lit - dark))
}

pub(super) fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let courtyard = scenes::courtyard(IVec3::ZERO);
    let far_away =
        Shot { name: "far courtyard", ..scenes::courtyard(IVec3::new(10_000_000, 0, -10_000_000)) };
    let forest = scenes::terrain("forest", Spot::Forest, scenes::studio)?;
    let mountains = scenes::terrain("mountains", Spot::Mountains, scenes::studio)?;
    let mut rows = Vec::new();
    for (shot, speed, still_target) in [
        (courtyard, FLIGHT_SPEED, 0.05),
        (far_away, FLIGHT_SPEED, 0.05),
        (scenes::interior(), FLIGHT_SPEED, 0.05),
        (scenes::lamp_room(8), FLIGHT_SPEED, 0.08),
        (scenes::terrain("cave", Spot::Cave, scenes::studio)?, FLIGHT_SPEED, 0.08),
        (forest, FLIGHT_SPEED, 0.05),
        (mountains, FAST_FLIGHT_SPEED, 0.05),
    ] {
        if bench.wants(&shot) {
            rows.extend(measure_shot(bench, &shot, speed, still_target)?);
        }
    }
    Ok(rows)
}

fn measure_shot(bench: &Bench, shot: &Shot, speed: f64, still_target: f64) -> Result<Vec<Row>> {
    let (name, mut renderer) = (shot.name, bench.renderer(&shot.scene)?);
    let frame = shot.frame(SIZE, bench.settings(Preset::Default));
    let reference = reference(bench, shot, &mut renderer, &frame)?;
    let settled = still(&mut renderer, &frame)?;
    let flicker = shown_difference(&settled, &after(&mut renderer, &frame, 1)?);
    let flying = in_flight(&mut renderer, &frame, speed)?;
    let bias = 100.0 * (mean(&settled) / mean(&reference) - 1.0).abs();
    let mut rows = vec![
        Row::new(format!("{name}: FLIP, still"), flip(&settled, &reference), "")
            .at_most(still_target),
        Row::new(format!("{name}: FLIP at {speed} blocks/s"), flip(&flying, &reference), "")
            .at_most(still_target + 0.02),
        Row::new(format!("{name}: mean radiance off by"), bias, "%").at_most(5.0),
        Row::new(format!("{name}: change between still frames"), flicker, "/255"),
    ];
    if frame.settings.sun.irradiance > 0.0 {
        let error = 100.0 * afterglow(&mut renderer, &frame)?.abs();
        let measure = format!("{name}: off by, 8 frames after the sun is switched off");
        rows.push(Row::new(measure, error, "%").at_most(100.0 * MOST_AFTERGLOW));
    }
    rows.extend(super::photographs::measure(bench, shot, &frame, &reference)?);
    renderer.restart();
    // Its history is five frames long, so it has long settled by then.
    let baseline = after(&mut renderer, &shot.frame(SIZE, bench.settings(Preset::Baseline)), 16)?;
    rows.push(Row::new(
        format!("{name}: FLIP of the baseline, still"),
        flip(&baseline, &reference),
        "",
    ));

    let pictures = [
        ("reference", &reference),
        ("still", &settled),
        ("flight", &flying),
        ("baseline", &baseline),
    ];
    let pictures = pictures.map(|(kind, picture)| (kind, shown(picture)));
    bench.keep_pictures(name, pictures.each_ref().map(|(kind, picture)| (*kind, picture)))?;
    Ok(rows)
}

pub(super) fn reference(
    bench: &Bench,
    shot: &Shot,
    renderer: &mut Renderer,
    frame: &Frame,
) -> Result<Picture<f32>> {
    let (name, generator) = (super::file_name(shot.name), frame.settings.terrain.version);
    let name = format!("{name}-{}-generator-{generator}.exr", bench.reference_samples);
    let path = bench.pictures.as_ref().map(|folder| folder.join(name));
    if let Some(kept) = path.as_deref().and_then(read_exr).filter(|kept| kept.size == frame.size) {
        return Ok(kept);
    }
    let picture = renderer.photograph(frame, bench.reference_samples, |_, _| Ok(()))?.linear;
    if let Some(path) = path {
        write_exr(&path, &picture)?;
    }
    Ok(picture)
}

/// `None` if there is no such picture, which is then rendered again.
fn read_exr(path: &Path) -> Option<Picture<f32>> {
    let image = exr::prelude::read_first_rgba_layer_from_file(
        path,
        |size, _| Picture {
            size: UVec2::new(size.width() as u32, size.height() as u32),
            pixels: vec![[0.0; 3]; size.area()],
        },
        |picture, at, (red, green, blue, _): (f32, f32, f32, f32)| {
            picture.pixels[at.y() * picture.size.x as usize + at.x()] = [red, green, blue];
        },
    );
    Some(image.ok()?.layer_data.channel_data.pixels)
}
