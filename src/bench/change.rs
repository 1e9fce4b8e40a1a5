//! How well the real-time frame follows what happens: edits, a switch of mode, and hidden lamps.
//! Tests run small versions of these measures.

use glam::IVec3;

use super::error::{flicker, flip, mean, shown};
use super::quality::{FLIGHT_SPEED, SIZE, STILL_FRAMES, after, in_flight, reference, still};
use super::scenes::{self, Builder, Shot};
use super::{Bench, Row};
use crate::{Block, Frame, Mode, Picture, Preset, Region, Renderer, Result};

/// The frames after an edit at which the picture is judged.
pub const SOON: usize = 8;
const LATER: usize = 96;

/// A sealed hall of 100 blocks with a lamp at each end, seen towards the first from `distance`
/// before the place where [`build_wall`] builds.
pub fn hall(name: &'static str, distance: f64) -> Shot {
    let mut builder = Builder::new(IVec3::ZERO);
    let [wall, floor, red] =
        [[0.7, 0.68, 0.62], [0.5, 0.42, 0.3], [0.6, 0.18, 0.12]].map(|it| builder.matte(it));
    builder.room([0, 0, 0], [102, 10, 16], wall);
    builder.fill([1, 0, 1], [101, 1, 15], floor);
    for x in (14..96).step_by(12) {
        builder.fill([x, 1, 1], [x + 1, 9, 3], wall);
        builder.fill([x + 5, 1, 12], [x + 7, 3, 14], red);
    }
    for (x, radiance) in [(3, [400.0, 320.0, 220.0]), (98, [20.0, 26.0, 34.0])] {
        let lamp = builder.lamp(radiance);
        builder.fill([x, 5, 8], [x + 1, 6, 9], lamp);
    }
    builder.shot(name, [7.0 + distance, 4.6, 9.3], [0.0, 3.5, 7.0], scenes::darkness)
}

/// Hides the first lamp of the [`hall`], but for a gap under the ceiling.
pub fn build_wall(hall: &Shot) -> Result<()> {
    let stone = hall.scene.add_block(Block::matte([0.55; 3]))?;
    hall.scene.fill(Region::between([6, 1, 1], [6, 7, 14]), stone)
}

/// The next `count` frames.
pub fn film(renderer: &mut Renderer, frame: &Frame, count: usize) -> Result<Vec<Picture<f32>>> {
    (0..count).map(|_| after(renderer, frame, 1)).collect()
}

/// Real-time frames from a renderer that has shown only the reference so far.
pub fn after_the_reference(renderer: &mut Renderer, frame: &Frame) -> Result<Picture<f32>> {
    renderer.restart();
    after(renderer, &Frame { mode: Mode::Reference, ..frame.clone() }, 16)?;
    after(renderer, frame, STILL_FRAMES)
}

/// The most by which the error grows, as a share, in the frames after `cells` are filled where no
/// light in view comes by. `shot` must be new.
pub fn cost_of_unseen_edit(
    renderer: &mut Renderer,
    (shot, frame): (&Shot, &Frame),
    cells: Region,
    reference: &Picture<f32>,
) -> Result<f64> {
    let block = shot.scene.add_block(Block::matte([0.5; 3]))?;
    still(renderer, frame)?;
    let undisturbed = film(renderer, frame, SOON)?;
    still(renderer, frame)?;
    shot.scene.fill(cells, block)?;
    let pairs = film(renderer, frame, SOON)?.into_iter().zip(undisturbed);
    let growth = pairs.map(|(edited, plain)| flip(&edited, reference) / flip(&plain, reference));
    Ok(growth.fold(0.0, f64::max) - 1.0)
}

pub(super) fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for shot in [hall("hall, nearby", 12.0), hall("hall, 65 blocks away", 65.0)] {
        if bench.wants(&shot) {
            rows.extend(measure_hall(bench, &shot)?);
        }
    }
    for shot in [scenes::courtyard(IVec3::ZERO), scenes::lamp_room(8)] {
        if bench.wants(&shot) {
            rows.extend(measure_unseen_edits(bench, &shot)?);
        }
    }
    if bench.wants_name("one lamp") {
        rows.extend(measure_hidden_lamps(bench)?);
    }
    Ok(rows)
}

fn measure_hall(bench: &Bench, shot: &Shot) -> Result<Vec<Row>> {
    let (name, mut renderer) = (shot.name, bench.renderer(&shot.scene)?);
    let frame = shot.frame(SIZE, bench.settings(Preset::Default));
    let switched = after_the_reference(&mut renderer, &frame)?;
    // Light that has come through a gap is far too noisy in a plain reference.
    let denoised = Frame { denoise: true, ..frame.clone() };
    let open = reference(bench, shot, &mut renderer, &denoised)?;
    still(&mut renderer, &frame)?;
    build_wall(shot)?;
    let frames = film(&mut renderer, &frame, LATER)?;
    let walled = Shot { name: format!("{name} with a wall").leak(), ..shot.clone() };
    let walled = reference(bench, &walled, &mut renderer, &denoised)?;

    bench.keep_pictures(name, [("reference", &shown(&walled)), ("switched", &shown(&switched))])?;
    for number in [1, 2, 4, SOON, 16, LATER] {
        bench.keep_pictures(name, [(&format!("wall-{number}"), &shown(&frames[number - 1]))])?;
    }
    let (soon, later) = (&frames[SOON - 1], &frames[LATER - 1]);
    let off = |picture, reference| 100.0 * (mean(picture) / mean(reference) - 1.0);
    let row = |measure: &str, value, unit| Row::new(format!("{name}: {measure}"), value, unit);
    Ok(vec![
        row("FLIP 8 frames after a wall goes up", flip(soon, &walled), "").at_most(0.1),
        row("too bright then by", off(soon, &walled), "%"),
        row("flicker in the next 8", flicker(&frames[SOON..2 * SOON]), "/255"),
        row("FLIP 96 frames after", flip(later, &walled), "").at_most(0.06),
        row("FLIP 32 frames after the reference", flip(&switched, &open), "").at_most(0.06),
        row("too bright then by", off(&switched, &open), "%"),
    ])
}

fn measure_unseen_edits(bench: &Bench, shot: &Shot) -> Result<Vec<Row>> {
    let mut renderer = bench.renderer(&shot.scene)?;
    let frame = shot.frame(SIZE, bench.settings(Preset::Default));
    let reference = reference(bench, shot, &mut renderer, &frame)?;
    // Both lie behind a wall; the second, in a chunk of its own.
    let edits = [("edit", [-1, 1, 2], [-1, 3, 4]), ("chunk", [-44, 0, 0], [-36, 3, 9])];
    let row = |(kind, low, high)| {
        let cells = Region::between(low, high);
        let cost = 100.0 * cost_of_unseen_edit(&mut renderer, (shot, &frame), cells, &reference)?;
        Ok(Row::new(format!("{}: error added by an unseen {kind}", shot.name), cost, "%")
            .at_most(5.0))
    };
    edits.into_iter().map(row).collect()
}

fn measure_hidden_lamps(bench: &Bench) -> Result<Vec<Row>> {
    let [alone, crowded] = [0, 96].map(scenes::room_with_hidden_lamps);
    let frame = alone.frame(SIZE, bench.settings(Preset::Default));
    // The walls let no light through, so one reference serves both.
    let reference = reference(bench, &alone, &mut bench.renderer(&alone.scene)?, &frame)?;
    let fly = |shot: &Shot| in_flight(&mut bench.renderer(&shot.scene)?, &frame, FLIGHT_SPEED);
    let pictures = [fly(&alone)?, fly(&crowded)?];
    let [first, second] = pictures.each_ref().map(shown);
    bench.keep_pictures(alone.name, [("flight", &first), ("among-hidden", &second)])?;
    let [alone, crowded] = pictures.map(|picture| flip(&picture, &reference));
    Ok(vec![
        Row::new("one lamp: FLIP in flight", alone, "").at_most(0.055),
        Row::new(
            "one lamp: error added by 96 behind the walls",
            100.0 * (crowded / alone - 1.0),
            "%",
        )
        .at_most(15.0),
    ])
}
