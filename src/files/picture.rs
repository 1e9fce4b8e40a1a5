//! PNG and OpenEXR output.

use std::io;
use std::path::Path;

use exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage};

use super::{ends_with, write_atomically};
use crate::render::Picture;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    Png,
    Exr,
}

impl PictureFormat {
    pub fn of(path: &Path) -> Result<Self> {
        let formats = [(".png", Self::Png), (".exr", Self::Exr)];
        let found = formats.into_iter().find(|(ending, _)| ends_with(path, ending));
        found.map(|(_, format)| format).ok_or_else(|| {
            Error::usage(format!("{}: a picture's name must end in .png or .exr", path.display()))
        })
    }
}

/// Writes an sRGB picture with the `command` that makes it again.
pub(crate) fn write_png(
    path: &Path,
    Picture { size, pixels }: &Picture<u8>,
    command: &str,
) -> Result<()> {
    write_atomically(path, |file| {
        let mut encoder = png::Encoder::new(file, size.x, size.y);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        encoder.add_itxt_chunk("Comment".to_owned(), command.to_owned())?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_flattened())?;
        Ok(writer.finish()?)
    })
}

/// Writes a linear picture as 32-bit floats without loss.
pub(crate) fn write_exr(path: &Path, Picture { size, pixels }: &Picture<f32>) -> Result<()> {
    let (width, height) = (size.x as usize, size.y as usize);
    let channels = SpecificChannels::rgb(|Vec2(x, y): Vec2<usize>| {
        let [red, green, blue] = pixels[y * width + x];
        (red, green, blue)
    });
    // Zipped scan lines are the layout that every reader knows.
    let image = Image::from_encoded_channels((width, height), Encoding::SMALL_LOSSLESS, channels);
    write_atomically(path, |file| image.write().to_buffered(file).map_err(io::Error::other))
}
