//! Pictures and light keep up with what moves.

use std::sync::Arc;

use glam::DAffine3;

use super::instances::{at, notched_cube};
use super::{Stage, floor};
use crate::bench::error::{flip, shown_difference};
use crate::bench::moving::{animated, crossing};
use crate::bench::scenes::{Shot, studio};
use crate::gpu::{Device, Instance};
use crate::{Block, Picture, Renderer, Shape, View};

fn play(stage: &mut Stage, shot: &Shot) -> Picture<f32> {
    animated(&mut stage.renderer, shot, &stage.frame).unwrap()
}

#[test]
fn the_shadow_and_the_light_of_a_crossing_sphere_keep_up() {
    let errors = [false, true].map(|glows| {
        let shot = crossing(glows).unwrap();
        let mut stage = Stage::new(&shot, [128, 72]);
        let (picture, reference) = (play(&mut stage, &shot), stage.reference(128));
        flip(&picture, &reference)
    });
    assert!(errors[0] < 0.011 && errors[1] < 0.085, "{errors:?}");
}

fn over_a_floor(shape: &Shape, place: fn(f64) -> DAffine3) -> Shot {
    let shot = floor(0.5).shot("", [0.0, 9.0, 12.0], [0.0, 5.0, 0.0], studio);
    let (scene, id) = (shot.scene.clone(), shot.scene.add_instance(shape, place(0.0)).unwrap());
    Shot {
        animation: Some(Arc::new(move |seconds| scene.move_instance(id, place(seconds)))),
        ..shot
    }
}

#[test]
fn a_mover_leaves_no_ghost_trail_unless_its_motion_vectors_are_zeroed() {
    let cube = notched_cube(Block::standard("brick").unwrap());
    let shot = over_a_floor(&cube, |seconds| {
        at(3.0 * seconds, 5.0, 0.0) * DAffine3::from_rotation_y(seconds + 0.5)
    });
    let mut stage = Stage::new(&shot, [96, 72]);
    stage.set("sun.irradiance=0 sky.radiance=2").frame.camera.fov = 25.0;
    let standing = stage.fresh(32);
    let mut ghosts = |has_motion| {
        stage.frame.has_motion = has_motion;
        shown_difference(&play(&mut stage, &shot), &standing)
    };
    const LIMIT: f64 = 2.2;
    let (with_vectors, without) = (ghosts(true), ghosts(false));
    assert!(with_vectors < LIMIT && without > 1.5 * LIMIT, "{with_vectors} {without}");
}

#[test]
fn what_turns_keeps_its_history() {
    let grey = Block::matte([0.5; 3]);
    for shape in [notched_cube(grey.clone()), Shape::sphere(3.0, grey).unwrap()] {
        let shot = over_a_floor(&shape, |seconds| {
            at(0.0, 6.0, 0.0) * DAffine3::from_rotation_z(2.0 * seconds)
        });
        let mut stage = Stage::new(&shot, [96, 72]);
        stage.frame.view = View::History;
        let history = play(&mut stage, &shot);
        let [ids] = stage.renderer.read_views([View::Instance]).unwrap();
        let own = stage.pixels().filter(|&(x, y)| ids.at(x, y) == ids.at(48, 30));
        let frames: Vec<_> = own.map(|(x, y)| history.at(x, y)[0]).collect();
        let old = frames.iter().filter(|&&frames| frames > 3.0).count();
        assert!(
            frames.len() > 400 && old * 10 > frames.len() * 9,
            "{shape:?}: {old} of {}",
            frames.len()
        );
    }
}

/// A GPU gets its triangles and instances unsorted, only the moved instances anew, and one layer.
#[test]
fn the_paths_for_a_gpu_show_the_same_moving_picture() {
    let cube = notched_cube(Block::standard("brick").unwrap());
    let shot = over_a_floor(&cube, |seconds| at(3.0 * seconds, 5.0, 0.0));
    let mut stage = Stage::new(&shot, [96, 72]);
    let tracing = stage.ways_to_trace().last().copied();
    stage.set("render.subsample=on").frame.settings.render.tracing = tracing.unwrap();
    let usual = play(&mut stage, &shot);

    let mut device = Device::open(Instance::new(true, &[]).unwrap(), None, None).unwrap();
    Arc::get_mut(&mut device).unwrap().pose_as_gpu();
    let mut renderer = Renderer::on_device(device, shot.scene.clone()).unwrap();
    let picture = animated(&mut renderer, &shot, &stage.frame).unwrap();
    renderer.finish().unwrap();
    let difference = shown_difference(&picture, &usual);
    assert!(difference < 0.05, "{difference}");
}
