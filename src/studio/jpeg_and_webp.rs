//! JPEG and WebP. Both carry their command and their fingerprint as XMP.

use std::io;
use std::path::Path;

use glam::UVec2;
use image_webp::WebPEncoder;
use jpeg_encoder::SamplingFactor;

use crate::Result;
use crate::files::fingerprint::Fingerprint;
use crate::files::write_atomically;

/// Voxels have hard edges between strong colours, which need this and chroma at full size.
const JPEG_QUALITY: u8 = 92;
/// What follows the fingerprint. A WebP ends with it.
pub const XMP_END: &str = "\"/></rdf:RDF></x:xmpmeta>";

/// The size, and the bytes of the pixels.
type Pixels<'a> = (UVec2, &'a [u8]);

pub fn write_jpeg(
    path: &Path,
    (size, rgb): Pixels,
    command: &str,
    fingerprint: Option<Fingerprint>,
) -> Result<()> {
    let segment = format!("http://ns.adobe.com/xap/1.0/\0{}", xmp(command, fingerprint));
    write_atomically(path, |file| {
        let mut encoder = jpeg_encoder::Encoder::new(file, JPEG_QUALITY);
        encoder.set_sampling_factor(SamplingFactor::R_4_4_4);
        encoder.set_optimized_huffman_tables(true);
        encoder.add_app_segment(1, segment.into()).map_err(io::Error::other)?;
        let colours = jpeg_encoder::ColorType::Rgb;
        encoder.encode(rgb, size.x as u16, size.y as u16, colours).map_err(io::Error::other)
    })
}

pub fn write_webp(
    path: &Path,
    (size, bytes): Pixels,
    has_alpha: bool,
    command: &str,
    fingerprint: Option<Fingerprint>,
) -> Result<()> {
    use image_webp::ColorType::{Rgb8, Rgba8};
    write_atomically(path, |file| {
        let mut encoder = WebPEncoder::new(file);
        encoder.set_xmp_metadata(xmp(command, fingerprint).into());
        let colours = if has_alpha { Rgba8 } else { Rgb8 };
        encoder.encode(bytes, size.x, size.y, colours).map_err(io::Error::other)
    })
}

/// Its length is even, so that a WebP adds no padding after it.
fn xmp(command: &str, fingerprint: Option<Fingerprint>) -> String {
    let escape = |letter: char| match letter {
        '&' | '<' | '"' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(letter)),
        // XML has no way to write these.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => letter.into(),
    };
    let command: String = command.chars().map(escape).collect();
    let packet = format!(
        "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\
         <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\
         <rdf:Description rdf:about=\"\" xmlns:dc=\"http://purl.org/dc/elements/1.1/\" \
         dc:source=\"{command}\" dc:identifier=\"{}{XMP_END}",
        fingerprint.map(String::from).unwrap_or_default()
    );
    " ".repeat(packet.len() % 2) + &packet
}
