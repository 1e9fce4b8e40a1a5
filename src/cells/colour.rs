//! Conversions between sRGB bytes and linear light.

use std::sync::LazyLock;

use glam::Vec3;

use crate::settings::Colour;

/// Steps in the encoding table: enough to tell the darkest bytes apart.
const STEPS: usize = 8192;

/// The linear colour of three sRGB bytes.
pub fn from_srgb(bytes: [u8; 3]) -> Vec3 {
    Colour(bytes).linear()
}

/// A linear colour as sRGB bytes, followed by a linear alpha.
pub fn to_srgba(colour: Vec3, alpha: f32) -> [u8; 4] {
    static TABLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let encode = |step| match step as f32 / STEPS as f32 {
            value if value <= 0.003_130_8 => value * 12.92,
            value => 1.055 * value.powf(1.0 / 2.4) - 0.055,
        };
        (0..=STEPS).map(encode).map(to_byte).collect()
    });
    let table = &*TABLE;
    let encode = |value: f32| table[((value * STEPS as f32 + 0.5) as usize).min(STEPS)];
    [encode(colour.x), encode(colour.y), encode(colour.z), to_byte(alpha)]
}

/// A value from 0 to 1 as the nearest byte.
pub fn to_byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives_a_round_trip() {
        for byte in 0..=255 {
            assert_eq!(to_srgba(from_srgb([byte; 3]), 1.0), [byte, byte, byte, 255]);
        }
        assert!((from_srgb([128; 3]).x - 0.21586).abs() < 1e-5);
    }
}
