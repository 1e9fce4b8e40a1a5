//! What the examples share.

use voxray::{Frame, Renderer};

pub type Outcome = Result<(), Box<dyn std::error::Error>>;

/// Waits for the scene as it is now, lets the denoiser settle, and writes the picture to `name`.
pub fn save(renderer: &mut Renderer, frame: &Frame, name: &str) -> Outcome {
    renderer.load(frame, |_, _| {})?;
    (0..16).try_for_each(|_| renderer.render(frame))?;
    let picture = renderer.read_display()?;
    let mut png = png::Encoder::new(std::fs::File::create(name)?, picture.size.x, picture.size.y);
    png.set_color(png::ColorType::Rgb);
    Ok(png.write_header()?.write_image_data(picture.pixels.as_flattened())?)
}
