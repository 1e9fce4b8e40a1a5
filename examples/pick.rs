//! Says what lies under some pixels of a picture, as a click would. It needs no device.

use voxray::glam::{DAffine3, DVec3};
use voxray::{Block, Camera, Region, Scene, Settings, Shape, Target};

fn main() -> voxray::Result<()> {
    let scene = Scene::empty();
    let gold = scene.add_block(Block::standard("gold")?)?;
    scene.fill(Region::between([-12, 0, 0], [-5, 7, 0]), gold)?;
    let sphere = Shape::sphere(2.0, Block::glass([1.0; 3], 1.5))?;
    let ball = scene.add_instance(&sphere, DAffine3::from_translation(DVec3::Y * 4.5))?;

    let camera = Camera::look_at([0.0, 4.5, 20.0], [0.0, 4.5, 0.0])?;
    for pixel in [[160.0, 90.0], [100.0, 90.0], [160.0, 170.0], [160.0, 10.0]] {
        let (origin, direction) = camera.ray(pixel, [320, 180]);
        let Some(hit) = scene.cast_ray(origin, direction, 1000.0, &Settings::default())? else {
            println!("{pixel:?}: the sky");
            continue;
        };
        let what = match hit.target {
            Target::Cell(cell, id) => {
                format!("{} at {cell}", scene.block(id).unwrap_or_default().name)
            }
            Target::Instance(id) if id == ball => "the ball".to_owned(),
            other => format!("{other:?}"),
        };
        println!("{pixel:?}: {what}, {:.2} blocks away", hit.distance);
    }
    Ok(())
}
