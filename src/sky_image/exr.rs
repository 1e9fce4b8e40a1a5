//! Reads OpenEXR: the first layer that has R, G and B.

use std::io::{BufRead, Seek};
use std::panic::{self, AssertUnwindSafe};

use exr::meta::header::Header;
use exr::meta::{BlockDescription, MetaData};
use exr::prelude::{ReadChannels, ReadLayers, Vec2};

use super::texels::{Shrinker, Texels};
use crate::error::panic_text;

/// What the decoder unpacks at once.
const BLOCK_BYTES: usize = 1 << 29;

pub fn read(mut file: impl BufRead + Seek) -> Result<Texels, String> {
    let decode = || {
        let meta = MetaData::read_from_buffered(&mut file, false).map_err(undecodable)?;
        meta.headers.iter().try_for_each(check)?;
        file.rewind().map_err(undecodable)?;
        let reader = exr::prelude::read().no_deep_data().largest_resolution_level().rgba_channels(
            |size, _| Shrinker::new(size.0, size.1).expect("every layer has been checked"),
            |texels, Vec2(x, y), (red, green, blue, _): (f32, f32, f32, f32)| {
                texels.add(x, y, [red, green, blue]);
            },
        );
        let image = reader.first_valid_layer().all_attributes().non_parallel().from_buffered(file);
        Ok(image.map_err(undecodable)?.layer_data.channel_data.pixels.finish())
    };
    // The decoder asserts some of what a damaged file can make untrue.
    let decoded = panic::catch_unwind(AssertUnwindSafe(decode));
    decoded.unwrap_or_else(|payload| Err(undecodable(panic_text(&*payload))))
}

fn check(header: &Header) -> Result<(), String> {
    Shrinker::new(header.layer_size.0, header.layer_size.1)?;
    let Vec2(width, height) = match header.blocks {
        BlockDescription::Tiles(tiles) => tiles.tile_size,
        BlockDescription::ScanLines => header.max_block_pixel_size(),
    };
    let bytes = width.saturating_mul(height).saturating_mul(header.channels.bytes_per_pixel);
    if bytes > BLOCK_BYTES {
        return Err(format!("one block of its pixels is past the limit of {BLOCK_BYTES} bytes"));
    }
    Ok(())
}

fn undecodable(cause: impl std::fmt::Display) -> String {
    format!("it cannot be read as RGB in OpenEXR: {cause}")
}
