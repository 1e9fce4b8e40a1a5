//! A sky from an equirectangular image, made ready to light a scene.
//!
//! Its brightest small light becomes the frame's sun, with shadow rays and highlights. Bounces find
//! the rest, by importance sampling.

mod distribution;
mod exr;
mod hdr;
mod sun;
#[cfg(test)]
pub(crate) mod tests;
mod texels;

use std::f32::consts::PI;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Seek};
use std::path::Path;

use glam::{UVec2, Vec3};
use half::f16;

use self::distribution::Distribution;
use self::sun::Sun;
use self::texels::{Texels, luminance};
use crate::files::foreign;
use crate::{Error, ErrorKind, Result};

const FILE_BYTES: u64 = 2 << 30;
/// The brightest value that is stored in a half float.
const BRIGHTEST_STORED: f32 = 60_000.0;

pub struct SkyImage {
    pub size: UVec2,
    /// The map without its sun in units of `unit`, and the sun in units of `sun_unit`.
    pub texels: Vec<[f16; 4]>,
    pub unit: f32,
    pub sun_unit: Vec3,
    pub sun: Option<Sun>,
    /// The mean radiance that open, level ground sees, without the sun.
    pub ambient: Vec3,
    pub distribution: Distribution,
}

impl SkyImage {
    pub fn open(path: &Path) -> Result<Self> {
        if path.as_os_str().is_empty() {
            return Err(Error::usage("sky.model is image, so sky.image must name a .hdr or .exr"));
        }
        let fail = |kind, why: String| Error::new(kind, format!("{}: {why}", path.display()));
        let unreadable = |cause| fail(ErrorKind::Io, format!("cannot read the sky: {cause}"));
        // Asked first, because opening a pipe would wait for a writer.
        let metadata = fs::metadata(path).map_err(unreadable)?;
        let map = if !metadata.is_file() {
            Err("this is not a file; name a .hdr or .exr".to_owned())
        } else if metadata.len() > FILE_BYTES {
            Err(format!("it is past the limit of {FILE_BYTES} bytes; use a smaller one"))
        } else {
            decode(BufReader::new(File::open(path).map_err(unreadable)?))
        };
        map.map(Self::new).map_err(|why| fail(ErrorKind::Input, why))
    }

    fn new(mut map: Texels) -> Self {
        let (sun, lost) = sun::extract(&mut map).unzip();
        let lost = lost.unwrap_or_default();
        let unit_for = |brightest: f32| brightest.max(1e-6) / BRIGHTEST_STORED;
        let unit = unit_for(map.values.iter().map(|it| it.max_element()).fold(0.0, f32::max));
        let sun_luminance = unit_for(lost.iter().map(|it| it.1).fold(0.0, f32::max));
        let stored = |value: &Vec3| (value / unit).extend(0.0).to_array().map(f16::from_f32);
        let mut texels: Vec<_> = map.values.iter().map(stored).collect();
        for (index, lost) in lost {
            texels[index][3] = f16::from_f32(lost / sun_luminance);
        }
        let tint = sun.map_or(Vec3::ZERO, |sun| sun.irradiance / luminance(sun.irradiance));
        let lit = map.rows().map(|(row, angle, up)| row.iter().sum::<Vec3>() * angle * up.max(0.0));
        let (ambient, distribution) = (lit.sum::<Vec3>() / PI, Distribution::new(&map));
        let sun_unit = tint * sun_luminance;
        Self { size: map.size, texels, unit, sun_unit, sun, ambient, distribution }
    }
}

fn decode(mut file: impl BufRead + Seek) -> Result<Texels, String> {
    match file.fill_buf().map_err(|cause| format!("cannot read the sky: {cause}"))? {
        [b'#', b'?', ..] => hdr::read(file),
        [0x76, 0x2f, 0x31, 0x01, ..] => exr::read(file),
        start => {
            let neither = "a sky must be a Radiance .hdr or an OpenEXR file, and this is neither";
            Err(foreign::stand_in(start).unwrap_or(neither).into())
        }
    }
}
