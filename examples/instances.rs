//! Adds things that stand off the grid, moves one and removes another. Writes `start.png` and
//! `end.png`.

mod common;

use voxray::glam::{DAffine3, DQuat, DVec3};
use voxray::{Block, Camera, DeviceOptions, Frame, Region, Renderer, Scene, Settings, Shape};

fn main() -> common::Outcome {
    let at = |x, y, z| DAffine3::from_translation(DVec3::new(x, y, z));
    let scene = Scene::empty();
    let ball = Shape::sphere(2.0, Block::polished([0.8, 0.05, 0.05], 0.1))?;
    let ball = scene.add_instance(&ball, at(-8.0, 4.0, 0.0))?;
    let lamp = Shape::sphere(0.5, Block::matte([0.1; 3]).glowing([40.0, 30.0, 15.0]))?;
    scene.add_instance(&lamp, at(4.0, 9.0, 2.0))?;
    let screen = Shape::panel([30.0, 10.0], Block::matte([0.1, 0.2, 0.7]))?;
    scene.add_instance(
        &screen,
        at(0.0, 5.0, -6.0) * DAffine3::from_rotation_x(90f64.to_radians()),
    )?;

    // Any finite scene can be a shape, such as one from `Scene::open`.
    let model = Scene::empty();
    model.fill(Region::between([0; 3], [7; 3]), model.add_block(Block::matte([0.1, 0.6, 0.1]))?)?;
    let (scale, turn) = (DVec3::splat(0.4), DQuat::from_rotation_y(0.6));
    let tilted = DAffine3::from_scale_rotation_translation(scale, turn, DVec3::new(0.0, 4.0, -3.0));
    let cube = scene.add_instance(&Shape::voxels(&model)?, tilted)?;

    let mut renderer = Renderer::new(scene.clone(), &DeviceOptions::default())?;
    let camera = Camera::look_at([0.0, 4.0, 20.0], [0.0, 4.0, 0.0])?;
    let frame = Frame::new(camera, [320, 180], Settings::default());
    common::save(&mut renderer, &frame, "start.png")?;

    scene.remove_instance(cube);
    for step in -7..=8 {
        scene.move_instance(ball, at(step.into(), 4.0, 0.0))?;
        renderer.render(&frame)?;
    }
    common::save(&mut renderer, &frame, "end.png")
}
