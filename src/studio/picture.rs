//! Pictures as files.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use exr::prelude::{AnyChannel, AnyChannels, Encoding, FlatSamples, Image, WritableImage};
use glam::UVec2;
use png::text_metadata::TEXtChunk;

use super::jpeg_and_webp::{write_jpeg, write_webp};
use super::{Format, attributes};
use crate::files::fingerprint::Fingerprint;
use crate::files::write_atomically;
use crate::{Error, Picture, Result, View};

/// The bytes after a fingerprint: the checksum of its chunk, and the chunk that ends every PNG.
pub(super) const PNG_END: usize = 16;

/// sRGB pixels with straight alpha.
pub struct Rgba {
    /// In pixels.
    pub size: UVec2,
    /// In sRGB, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
    /// Otherwise all are opaque, and files have no channel for it.
    pub has_alpha: bool,
}

/// Refuses channels that do not have one value for each pixel of `size`.
pub(super) fn check_lengths(size: UVec2, lengths: impl IntoIterator<Item = usize>) -> Result<()> {
    let pixels = size.as_usizevec2().element_product();
    lengths.into_iter().find(|&length| length != pixels).map_or(Ok(()), |length| {
        Err(Error::usage(format!("a picture of {}x{} cannot have {length} pixels", size.x, size.y)))
    })
}

impl Rgba {
    /// With `alpha` for each pixel, if there is any. Pixels beyond its end are opaque.
    pub fn new(Picture { size, pixels }: &Picture<u8>, alpha: Option<&[f32]>) -> Self {
        let pixel = |(index, &[red, green, blue]): (usize, &[u8; 3])| match alpha
            .and_then(|alpha| alpha.get(index))
            .map_or(u8::MAX, |alpha| (alpha * 255.0).round() as u8)
        {
            0 => [0; 4],
            alpha => [red, green, blue, alpha],
        };
        let pixels = pixels.iter().enumerate().map(pixel).collect();
        Self { size: *size, pixels, has_alpha: alpha.is_some() }
    }

    pub(super) fn blank(size: UVec2, has_alpha: bool) -> Self {
        Self { size, pixels: vec![[0; 4]; size.as_usizevec2().element_product()], has_alpha }
    }

    /// Refuses it as a frame among others of `size`.
    pub(super) fn check_size(&self, size: UVec2) -> Result<()> {
        if self.size != size {
            let (UVec2 { x, y }, own) = (size, self.size);
            return Err(Error::usage(format!(
                "the frames are {x}x{y}, and this is {}x{}",
                own.x, own.y
            )));
        }
        check_lengths(size, [self.pixels.len()])
    }

    /// `part` must fit at `corner`.
    pub(super) fn paste(&mut self, part: &Self, corner: UVec2) {
        let rows = self.pixels.chunks_mut(self.size.x as usize).skip(corner.y as usize);
        for (row, source) in rows.zip(part.pixels.chunks(part.size.x as usize)) {
            row[corner.x as usize..][..source.len()].copy_from_slice(source);
        }
    }

    /// Three bytes for each pixel, or four if it has alpha.
    pub(super) fn bytes(&self) -> Cow<'_, [u8]> {
        match self.has_alpha {
            true => self.pixels.as_flattened().into(),
            false => {
                self.pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect()
            }
        }
    }

    /// Writes a PNG, a JPEG or a WebP, with the `command` that makes it again, and a `fingerprint`
    /// for [`is_finished`](super::is_finished) to find.
    pub fn write(
        &self,
        path: &Path,
        format: Format,
        command: &str,
        fingerprint: Option<Fingerprint>,
    ) -> Result<()> {
        check_lengths(self.size, [self.pixels.len()])?;
        format.check(Some(self.size), self.has_alpha)?;
        let (size, has_alpha, bytes) = (self.size, self.has_alpha, &*self.bytes());
        match format {
            Format::Png => write_bytes(path, (size, has_alpha), bytes, command, fingerprint),
            Format::Jpeg => write_jpeg(path, (size, bytes), command, fingerprint),
            Format::WebP => write_webp(path, (size, bytes), has_alpha, command, fingerprint),
            _ => Err(Error::usage("a picture as it is shown is a PNG, a JPEG or a WebP")),
        }
    }
}

/// Writes an sRGB picture with the `command` that makes it again.
pub fn write_png(path: &Path, picture: &Picture<u8>, command: &str) -> Result<()> {
    write_bytes(path, (picture.size, false), picture.pixels.as_flattened(), command, None)
}

fn write_bytes(
    path: &Path,
    (size, has_alpha): (UVec2, bool),
    bytes: &[u8],
    command: &str,
    fingerprint: Option<Fingerprint>,
) -> Result<()> {
    write_atomically(path, |file| {
        let mut encoder = png_encoder(file, size, has_alpha);
        encoder.add_itxt_chunk("Comment".to_owned(), command.to_owned())?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(bytes)?;
        finish_png(writer, fingerprint)
    })
}

pub(super) fn png_encoder<W: Write>(
    file: W,
    size: UVec2,
    has_alpha: bool,
) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(file, size.x, size.y);
    encoder.set_color(if has_alpha { png::ColorType::Rgba } else { png::ColorType::Rgb });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder
}

pub(super) fn finish_png(
    mut writer: png::Writer<impl Write>,
    fingerprint: Option<Fingerprint>,
) -> io::Result<()> {
    if let Some(fingerprint) = fingerprint {
        writer.write_text_chunk(&TEXtChunk::new("Fingerprint", fingerprint))?;
    }
    Ok(writer.finish()?)
}

/// Writes a linear picture as 32-bit floats without loss.
pub fn write_exr(path: &Path, picture: &Picture<f32>) -> Result<()> {
    write_layered_exr(path, picture, None, &[], None)
}

/// The same with the `alpha` that it has been multiplied by, and with channels such as `normal.X`.
pub fn write_layered_exr(
    path: &Path,
    picture: &Picture<f32>,
    alpha: Option<&[f32]>,
    layers: &[(View, Picture<f32>)],
    fingerprint: Option<Fingerprint>,
) -> Result<()> {
    let lengths = layers.iter().map(|(_, layer)| layer).chain([picture]).map(|it| it.pixels.len());
    check_lengths(picture.size, lengths.chain(alpha.map(<[_]>::len)))?;
    let channel = |name: String, values| AnyChannel::new(&*name, FlatSamples::F32(values));
    let mut channels = Vec::from_iter(alpha.map(|alpha| channel("A".to_owned(), alpha.to_vec())));
    let layers = layers.iter().map(|(view, picture)| (format!("{view}."), *view, picture));
    for (prefix, view, picture) in layers.chain([(String::new(), View::Final, picture)]) {
        channels.extend(channel_names(view).chars().enumerate().map(|(index, name)| {
            channel(format!("{prefix}{name}"), picture.pixels.iter().map(|it| it[index]).collect())
        }));
    }
    let size = (picture.size.x as usize, picture.size.y as usize);
    // Zipped scan lines in one part are the layout that every reader knows.
    let channels = AnyChannels::sort(channels.into());
    let mut image = Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels);
    image.layer_data.attributes.other.extend(fingerprint.map(attributes::fingerprint));
    write_atomically(path, |file| image.write().to_buffered(file).map_err(io::Error::other))
}

fn channel_names(view: View) -> &'static str {
    match view {
        View::Final | View::Albedo | View::Direct | View::Indirect => "RGB",
        View::Normal | View::Position => "XYZ",
        View::Motion => "XY",
        View::Depth => "Z",
        _ => "Y",
    }
}
