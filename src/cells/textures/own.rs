//! Textures from a program's own pixels.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::UVec2;
use twox_hash::XxHash3_128;

use super::sprite::{Sprite, Texel};
use crate::cells::colour::from_srgb;
use crate::{Error, Result};

/// One of this size takes 2.8 MB on the device.
const LONGEST_SIDE: u32 = 512;

/// A picture for the faces of [blocks](crate::Block::with_textures). Clones share their pixels, so
/// use one for all blocks that show it. Textures with the same pixels are equal.
///
/// Its pixels stay crisp from close by, and are averaged with distance.
#[derive(Clone)]
pub struct BlockTexture {
    pub(in crate::cells) sprite: Arc<Sprite>,
    hash: u128,
}

impl BlockTexture {
    /// `rgba` has four bytes for each pixel, in rows from the top: sRGB, and an alpha that the
    /// colour is not multiplied by. The size must be square, and a power of two from 1 to 512.
    ///
    /// A pixel with an alpha below 128 is a hole. On glass, one with 230 or more is its opaque
    /// frame, and the others tint the light, the more the higher their alpha.
    pub fn new(size: impl Into<UVec2>, rgba: &[u8]) -> Result<Self> {
        let UVec2 { x: side, y: height } = size.into();
        if side != height || !side.is_power_of_two() || side > LONGEST_SIDE {
            return Err(Error::usage(format!(
                "a block's texture has {side}x{height} pixels; it must be square, with a side \
                 that is a power of two from 1 to {LONGEST_SIDE}"
            )));
        }
        let bytes = 4 * (side * side) as usize;
        if rgba.len() != bytes {
            return Err(Error::usage(format!(
                "{side}x{side} pixels of RGBA take {bytes} bytes, but {} were given",
                rgba.len()
            )));
        }
        let texel = |&[red, green, blue, alpha]: &[u8; 4]| Texel {
            glow: 1.0,
            ..Texel::flat(from_srgb([red, green, blue]), f32::from(alpha) / 255.0)
        };
        let texels = rgba.as_chunks().0.iter().map(texel).collect();
        // A survey that skipped pixels could miss the only hole.
        let sprite = Sprite { surveyed_side: side, ..Sprite::new(side, [texels]) };
        Ok(Self { sprite: Arc::new(sprite), hash: XxHash3_128::oneshot(rgba) })
    }
}

impl PartialEq for BlockTexture {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash
    }
}

impl Eq for BlockTexture {}

impl Hash for BlockTexture {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}

impl fmt::Debug for BlockTexture {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a texture of {0}x{0} pixels", self.sprite.side)
    }
}
