//! Changes a scene between frames: digs through a wall and puts a lamp behind it. Writes
//! `before.png` and `after.png`.

mod common;

use voxray::{AIR, Block, Camera, DeviceOptions, Frame, Region, Renderer, Scene, Settings};

fn main() -> common::Outcome {
    let scene = Scene::empty();
    let wall = scene.add_block(Block::matte([0.1, 0.2, 0.7]))?;
    scene.fill(Region::between([-8, 0, 0], [7, 9, 1]), wall)?;

    // The renderer's clone is the same scene.
    let mut renderer = Renderer::new(scene.clone(), &DeviceOptions::default())?;
    let camera = Camera::look_at([0.0, 4.0, 16.0], [0.0, 4.0, 0.0])?;
    let frame = Frame::new(camera, [320, 180], Settings::default());
    common::save(&mut renderer, &frame, "before.png")?;

    scene.fill(Region::between([-3, 0, 0], [2, 6, 1]), AIR)?;
    let lamp = scene.add_block(Block::matte([0.1; 3]).glowing([6.0, 1.5, 0.2]))?;
    scene.fill(Region::between([-1, 3, -3], [0, 4, -2]), lamp)?;
    common::save(&mut renderer, &frame, "after.png")
}
