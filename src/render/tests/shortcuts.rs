//! Subsampling and the skybox spare primary rays, and show what full tracing does.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::instances::{at, notched_cube};
use super::{Stage, floor};
use crate::bench::error::{flip, mean};
use crate::bench::quality::flown;
use crate::bench::scenes::{Shot, studio};
use crate::{Block, Frame, Picture, Shape, Spot, View};

/// Shows `check` the depths of each frame of a flight, subsampled and then fully traced.
fn fly(
    stage: &mut Stage,
    shot: &Shot,
    speed: f64,
    mut check: impl FnMut(&Picture<f32>, &Picture<f32>),
) {
    stage.set("render.subsample=on").renderer.restart();
    for step in 0..12 {
        let seconds = f64::from(step) / 30.0;
        let frame = Frame { view: View::Depth, seconds, ..flown(&stage.frame, speed, seconds) };
        shot.animate(seconds).unwrap();
        stage.renderer.load(&frame, |_, _| {}).unwrap();
        stage.renderer.render(&frame).unwrap();
        let subsampled = stage.renderer.read_linear().unwrap();
        check(&subsampled, &stage.renderer.read_views([View::Depth]).unwrap()[0]);
    }
}

/// Of the pixels whose true depth is in `range`: how many there are, and how many show another.
fn missed(
    picture: &Picture<f32>,
    truth: &Picture<f32>,
    range: std::ops::Range<f32>,
) -> (usize, usize) {
    let pairs =
        picture.pixels.iter().zip(&truth.pixels).filter(|(_, truth)| range.contains(&truth[0]));
    let wrong: Vec<_> =
        pairs.map(|(own, truth)| (own[0] - truth[0]).abs() > 0.002 * truth[0]).collect();
    (wrong.len(), wrong.iter().filter(|wrong| **wrong).count())
}

fn share_traced(stage: &mut Stage) -> f64 {
    mean(&stage.view(View::Rays, 4))
}

#[test]
fn poles_and_far_edges_of_a_pixel_or_less_stay_in_flight() {
    let mut builder = floor(0.5);
    let red = builder.matte([0.8, 0.1, 0.1]);
    for (index, away) in (0..).zip([60, 100, 140, 180, 220]) {
        builder.fill([25 * index - 50, 1, -away], [25 * index - 49, 50, 1 - away], red);
    }
    builder.fill([-150, 70, -200], [150, 71, -199], red);
    let shot = builder.shot("", [0.0, 10.0, 0.0], [0.0, 10.0, -100.0], studio);
    let mut stage = Stage::new(&shot, [256, 144]);
    for speed in [0.0, 16.0] {
        let (mut all, mut lost) = (0, 0);
        fly(&mut stage, &shot, speed, |picture, truth| {
            let (thin, wrong) = missed(picture, truth, 59.0..400.0);
            (all, lost) = (all + thin, lost + wrong);
        });
        assert!(all > 4000 && lost * 200 <= all, "{lost} of {all} pixels at {speed}");
    }
    assert!(share_traced(&mut stage) < 0.15, "{}", share_traced(&mut stage));
    assert_eq!(share_traced(stage.set("render.subsample=off")), 1.0);
}

#[test]
fn a_small_fast_object_is_in_every_frame() {
    let shot = floor(0.5).shot("", [0.0, 30.0, 0.0], [0.0; 3], studio);
    let place = |seconds: f64| at(70.0 * seconds - 13.0, 10.0, 3.0);
    let pellet = Shape::sphere(0.25, Block::matte([0.8; 3])).unwrap();
    let (scene, id) = (shot.scene.clone(), shot.scene.add_instance(&pellet, place(0.0)).unwrap());
    let shot = Shot {
        animation: Some(Arc::new(move |seconds| scene.move_instance(id, place(seconds)))),
        ..shot
    };
    let mut stage = Stage::new(&shot, [128, 96]);
    fly(&mut stage, &shot, 0.0, |picture, truth| {
        let (seen, wrong) = missed(picture, truth, 1.0..28.0);
        assert!((1..12).contains(&seen) && wrong == 0, "{wrong} of {seen} pixels");
    });
    assert!(share_traced(&mut stage) < 0.1);
}

#[test]
fn a_turning_object_is_exact_and_most_of_it_is_inferred() {
    let shot = floor(0.5).shot("", [0.0, 9.0, 14.0], [0.0, 5.0, 0.0], studio);
    let place = |seconds: f64| at(seconds, 5.0, 0.0) * DAffine3::from_rotation_y(seconds + 0.5);
    let cube = notched_cube(Block::matte([0.8; 3]));
    let (scene, id) = (shot.scene.clone(), shot.scene.add_instance(&cube, place(0.0)).unwrap());
    let turn = move |seconds| scene.move_instance(id, place(seconds));
    let shot = Shot { animation: Some(Arc::new(turn)), ..shot };
    let mut stage = Stage::new(&shot, [192, 144]);
    fly(&mut stage, &shot, 0.0, |picture, truth| {
        let (seen, wrong) = missed(picture, truth, 1.0..400.0);
        assert!(seen > 10_000 && wrong * 2000 <= seen, "{wrong} of {seen} pixels");
    });
    let [ids] = stage.renderer.read_views([View::Instance]).unwrap();
    let rays = stage.view(View::Rays, 2);
    let on_cube = rays.pixels.iter().zip(&ids.pixels).filter(|(_, id)| **id == ids.at(96, 72));
    let traced: Vec<_> = on_cube.map(|(rays, _)| rays[0]).collect();
    let share = traced.iter().sum::<f32>() / traced.len() as f32;
    assert!(traced.len() > 2000 && share < 0.5, "{share} of {}", traced.len());
}

#[test]
fn a_new_block_shows_at_once_and_other_chunks_stay_subsampled() {
    let mut builder = floor(0.5);
    let red = builder.matte([0.8, 0.1, 0.1]);
    let shot = builder.shot("", [0.0, 60.0, 0.1], [0.0; 3], studio);
    let mut stage = Stage::new(&shot, [128, 128]);
    stage.set("render.subsample=on").after(4);
    for step in 0..6 {
        // A block of two pixels, which may fall between the probes.
        shot.scene.set([20 + 2 * step, 4, 21 + step], red).unwrap();
        let picture = stage.view(View::Depth, 1);
        let [truth] = stage.renderer.read_views([View::Depth]).unwrap();
        assert_eq!(missed(&picture, &truth, 1.0..400.0).1, 0);
    }
    shot.scene.set([20, 6, 20], red).unwrap();
    let traced = mean(&stage.view(View::Rays, 1));
    assert!(traced > share_traced(&mut stage) && traced < 0.4, "{traced}");
}

#[test]
fn leaves_and_terrain_agree_with_full_tracing_in_flight() {
    let shot = super::terrain_of_seed(Spot::Forest, 55, |_| {});
    let mut stage = Stage::new(&shot, [480, 270]);
    let mut worst: f64 = 0.0;
    fly(stage.set("world.radius=6"), &shot, 16.0, |picture, truth| {
        let (seen, wrong) = missed(picture, truth, 0.1..1e6);
        worst = worst.max(wrong as f64 / seen as f64);
    });
    let traced = share_traced(&mut stage);
    assert!(worst < 0.0125 && traced < 0.3, "{worst} {traced}");
}

#[test]
fn the_skybox_matches_the_ordinary_frame_while_the_eye_turns_and_the_scene_lives() {
    let shot = super::terrain(Spot::Seabed, |_| {});
    let mut stage = Stage::new(&shot, [192, 108]);
    stage.set("world.radius=5");
    let [traced, pinned] = [false, true].map(|is_on| {
        stage.set(&format!("render.skybox={is_on}")).renderer.restart();
        let mut frame = stage.frame.clone();
        stage.renderer.load(&frame, |_, _| {}).unwrap();
        for _ in 0..24 {
            (frame.seconds, frame.camera.yaw) = (frame.seconds + 0.1, frame.camera.yaw + 0.01);
            frame.settings.time.of_day += 0.05;
            stage.renderer.render(&frame).unwrap();
        }
        stage.renderer.read_linear().unwrap()
    });
    let share = share_traced(&mut stage);
    assert!(flip(&pinned, &traced) < 0.012 && share < 0.85, "{} {share}", flip(&pinned, &traced));
}

#[test]
fn the_skybox_follows_an_edit_and_a_new_eye() {
    let shot = floor(0.5).shot("", [0.5, 11.0, 0.5], [0.5, 0.0, 0.5], studio);
    let mut stage = Stage::new(&shot, [33, 33]);
    let depth = |stage: &mut Stage| stage.view(View::Depth, 3).at(16, 16)[0];
    assert!((depth(stage.set("render.skybox=true")) - 10.0).abs() < 0.02);
    assert_eq!(share_traced(&mut stage), 0.0);
    let block = shot.scene.block_at([0, 0, 0], &stage.frame.settings).unwrap();
    shot.scene.set([0, 3, 0], block).unwrap();
    assert!((depth(&mut stage) - 7.0).abs() < 0.02);
    stage.frame.camera.eye += DVec3::Y;
    assert!((depth(&mut stage) - 8.0).abs() < 0.02);
}
