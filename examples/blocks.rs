//! Defines blocks and fills an empty scene with them, into `blocks.png`.

mod common;

use voxray::{Block, Camera, DeviceOptions, Frame, Region, Renderer, Scene, Settings};

fn main() -> common::Outcome {
    let scene = Scene::empty();
    let wall = scene.add_block(Block::standard("brick")?)?;
    scene.fill(Region::between([-16, 0, -5], [15, 7, -5]), wall)?;

    let samples = [
        Block::matte([0.8, 0.05, 0.05]),
        Block::polished([0.1, 0.25, 0.9], 0.15).textured(["marble"; 3])?,
        Block::metal([1.0, 0.77, 0.34], 0.2),
        Block::glass([0.8, 0.95, 0.95], 1.5),
        Block::matte([0.1; 3]).glowing([0.4, 4.0, 0.6]),
    ];
    for (x, block) in (-14..).step_by(6).zip(samples) {
        scene.fill(Region::between([x, 0, -2], [x + 3, 3, 1]), scene.add_block(block)?)?;
    }

    let mut camera = Camera::look_at([0.0, 11.0, 36.0], [0.0, 2.0, 2.0])?;
    camera.fov = 30.0;
    let frame = Frame::new(camera, [320, 180], Settings::default());
    common::save(&mut Renderer::new(scene, &DeviceOptions::default())?, &frame, "blocks.png")
}
