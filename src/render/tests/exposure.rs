//! The eye adapts to brightness and colour: in real time where someone watches, and by the clock
//! otherwise.

use glam::IVec3;

use super::{Stage, assert_near, floor};
use crate::bench::error::mean;
use crate::bench::scenes::{self, Builder};
use crate::{Mode, Picture};

fn stage() -> Stage {
    Stage::new(&floor(0.5).shot("", [4.0, 4.0, 6.0], [1.0; 3], scenes::studio), [16, 9])
}

#[test]
fn adapting_takes_as_long_at_any_frame_rate_while_the_clock_is_stopped() {
    let mut stage = stage();
    // The sky alone, whose light needs no time to settle.
    stage.frame.camera.pitch = 1.2;
    let mut shown_after = |frames, real_time| {
        stage.frame.real_time.0 = real_time;
        stage.set("exposure.auto=true taa.enabled=false sky.radiance=1").fresh(10);
        stage.set("sky.radiance=0.25").after(frames);
        stage.renderer.read_display().unwrap().at(8, 4)[1]
    };
    let (slow, fast) = (shown_after(2, Some(0.2)), shown_after(48, Some(0.4 / 48.0)));
    let (unwatched, sooner) = (shown_after(12, None), shown_after(2, None));
    assert!(slow.abs_diff(fast) <= 1 && slow.abs_diff(unwatched) <= 1, "{slow} {fast} {unwatched}");
    let settled = shown_after(1, Some(9.0));
    assert!(sooner + 10 < slow && settled.abs_diff(slow) <= 6, "{sooner} {slow} {settled}");
}

#[test]
fn real_time_does_not_restart_the_reference() {
    let mut stage = stage();
    stage.frame.mode = Mode::Reference;
    stage.renderer.load(&stage.frame, |_, _| {}).unwrap();
    for seconds in [0.01, 0.02, 0.03] {
        stage.frame.real_time.0 = Some(seconds);
        stage.renderer.render(&stage.frame).unwrap();
    }
    assert_eq!(stage.renderer.stats().reference_samples, 3);
}

/// A white room under one lamp of this colour, with the lamp behind the eye.
fn lamplit(radiance: [f32; 3]) -> Stage {
    let mut builder = Builder::new(IVec3::ZERO);
    let (white, lamp) = (builder.matte([0.4; 3]), builder.lamp(radiance));
    builder.room([0; 3], [12, 8, 12], white);
    builder.fill([2, 5, 6], [3, 6, 7], lamp);
    Stage::new(&builder.shot("", [5.0, 4.0, 6.0], [12.0, 4.0, 6.0], scenes::darkness), [32, 18])
}

fn shown(stage: &mut Stage, changes: &str) -> Picture<u8> {
    stage.set(changes).fresh(8);
    stage.renderer.read_display().unwrap()
}

/// Red over blue in the middle of the picture.
fn warmth(stage: &mut Stage, changes: &str) -> f32 {
    let picture = shown(stage, changes);
    let [red, _, blue] = picture.at(picture.size.x / 2, picture.size.y / 2);
    f32::from(red) / f32::from(blue)
}

#[test]
fn white_balance_takes_out_the_colour_of_lamps_and_not_that_of_walls() {
    let mut room = lamplit([30.0, 18.0, 8.0]);
    let [usual, full, none] = ["", "exposure.white_balance=1", "exposure.white_balance=0"]
        .map(|it| warmth(&mut room, it));
    assert!(none > 1.7 && (1.05..1.45).contains(&usual) && full < usual, "{usual} {full} {none}");

    let mut builder = floor(0.5);
    let (orange, lamp) = (builder.matte([0.8, 0.4, 0.1]), builder.lamp([0.2; 3]));
    builder.fill([-20, 0, -20], [20, 1, 20], orange);
    builder.fill([30, 1, 30], [31, 2, 31], lamp);
    let mut field =
        Stage::new(&builder.shot("", [0.0, 5.0, 1.0], [0.0; 3], scenes::studio), [32, 18]);
    assert_eq!(shown(&mut field, "").pixels, shown(&mut field, "exposure.white_balance=0").pixels);
}

#[test]
fn temperature_saturation_and_the_strength_of_lamps_do_as_they_say() {
    let mut room = lamplit([20.0; 3]);
    let [usual, cool, warm] = [6500, 3500, 12_000]
        .map(|kelvin| warmth(&mut room, &format!("exposure.temperature={kelvin}")));
    assert!(cool < 0.8 && (usual - 1.0).abs() < 0.02 && warm > 1.1, "{cool} {usual} {warm}");
    assert!((warmth(&mut room, "exposure.saturation=0") - 1.0).abs() < 0.02);

    room.frame.camera.yaw += std::f64::consts::PI;
    let [once, thrice] = [1, 3].map(|strength| {
        let stage = room.set(&format!("lamps.strength={strength}"));
        [stage.reference(4), stage.fresh(4)].each_ref().map(mean)
    });
    once.into_iter().zip(thrice).for_each(|(once, thrice)| assert_near(thrice, 3.0 * once, 0.01));
}

#[test]
fn a_lamp_in_the_dark_keeps_its_colour_and_its_pattern() {
    let mut builder = floor(0.2);
    let lava = builder.standard("lava");
    builder.fill([-1, 1, -1], [1, 3, 1], lava);
    let shot = builder.shot("", [0.0, 2.0, 6.0], [0.0, 2.0, 0.0], scenes::darkness);
    let mut stage = Stage::new(&shot, [160, 90]);
    stage.set("exposure.auto=false exposure.compensation=5");
    let [local, global] = ["", "exposure.local=0"].map(|changes| {
        let picture = shown(&mut stage, changes);
        let face = (70..90).flat_map(|x| (35..55).map(move |y| (x, y)));
        let face: Vec<_> = face.map(|(x, y)| picture.at(x, y)).collect();
        let greens = || face.iter().map(|it| it[1]);
        let blue = face.iter().map(|it| f32::from(it[2])).sum::<f32>() / 400.0;
        (greens().max().unwrap() - greens().min().unwrap(), blue)
    });
    assert!(local.0 > 20 && global.0 < 5, "{local:?} {global:?}");
    assert!(local.1 < 100.0 && global.1 > 150.0, "{local:?} {global:?}");
}
