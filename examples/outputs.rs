//! Reads colour, depth, normal, albedo and ids from one render, and prints those of its middle.

use voxray::glam::{DAffine3, DVec3};
use voxray::{Block, Camera, DeviceOptions, Frame, Renderer, Scene, Settings, Shape, View};

fn main() -> voxray::Result<()> {
    let scene = Scene::empty();
    let sphere = Shape::sphere(2.0, Block::matte([0.8, 0.1, 0.1]))?;
    let ball = scene.add_instance(&sphere, DAffine3::from_translation(DVec3::Y * 3.0))?;

    let camera = Camera::look_at([0.0, 3.0, 10.0], [0.0, 3.0, 0.0])?;
    let mut renderer = Renderer::new(scene, &DeviceOptions::default())?;
    renderer.render(&Frame::new(camera, [161, 91], Settings::default()))?;

    let views = [View::Final, View::Depth, View::Normal, View::Albedo, View::Instance];
    let [colour, depth, normal, albedo, id] = renderer.read_views(views)?.map(|it| it.at(80, 45));
    println!("depth {:.2}", depth[0]);
    println!("normal {normal:.2?}");
    println!("albedo {albedo:.2?}");
    println!("the ball: {}", id[0] as u32 == ball.number());
    println!("reddest: {}", colour[0] > colour[1].max(colour[2]));
    Ok(())
}
