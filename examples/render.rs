//! Draws a scene to `render.png`: `cargo run --release --example render [SCENE]`.

use voxray::{Camera, DeviceOptions, Frame, Renderer, Scene, Settings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scene = std::env::args_os().nth(1).map_or(Ok(Scene::procedural()), Scene::open)?;
    let settings = Settings::default();
    let camera = scene.default_camera(&settings, 16.0 / 9.0, Camera::DEFAULT_FOV);
    let frame = Frame::new(camera, [480, 270], settings);

    let mut renderer = Renderer::new(scene, &DeviceOptions::default())?;
    renderer.load(&frame, |_, _| {})?;
    // The denoiser needs some frames to settle.
    (0..16).try_for_each(|_| renderer.render(&frame))?;
    let picture = renderer.read_display()?;

    let mut png = png::Encoder::new(std::fs::File::create("render.png")?, 480, 270);
    png.set_color(png::ColorType::Rgb);
    Ok(png.write_header()?.write_image_data(picture.pixels.as_flattened())?)
}
