use std::io::Cursor;

use ::exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage};
use proptest::prelude::*;

use super::*;
use crate::testing::{corrupt, corruptions, seeded};

fn painted(size: [u32; 2], radiance: impl Fn(Vec3) -> Vec3) -> Texels {
    let mut map = Texels { size: size.into(), values: Vec::new() };
    let count = map.size.element_product() as usize;
    map.values = (0..count).map(|index| radiance(map.direction(index))).collect();
    map
}

/// An even sky with small round lights, each given as its direction and its irradiance.
fn with_lights(sky: f32, lights: &[(Vec3, Vec3)]) -> Texels {
    const DEVIATION: f32 = 0.012;
    painted([512, 256], |direction| {
        let light = |&(towards, irradiance): &(Vec3, Vec3)| {
            let away = direction.distance(towards.normalize()) / DEVIATION;
            irradiance * (-0.5 * away * away).exp() / (2.0 * PI * DEVIATION * DEVIATION)
        };
        sky + lights.iter().map(light).sum::<Vec3>()
    })
}

/// That sky as an OpenEXR file.
#[cfg(feature = "bench")]
pub fn file_with_lights(sky: f32, lights: &[(Vec3, Vec3)]) -> Vec<u8> {
    as_exr(&with_lights(sky, lights), Encoding::UNCOMPRESSED)
}

fn as_exr(map: &Texels, encoding: Encoding) -> Vec<u8> {
    let (size, mut bytes) = (map.size.as_usizevec2(), Cursor::new(Vec::new()));
    let channels = SpecificChannels::rgb(|Vec2(x, y): Vec2<usize>| {
        <(_, _, _)>::from(map.values[y * size.x + x])
    });
    let image = Image::from_encoded_channels((size.x, size.y), encoding, channels);
    image.write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

fn as_hdr(resolution: &str, rows: &[&[u8]]) -> Vec<u8> {
    let header = format!("#?RADIANCE\n# made in a test\nFORMAT=32-bit_rle_rgbe\n\n{resolution}\n");
    [header.as_bytes(), &rows.concat()].concat()
}

/// Eight pixels in three codings: seven of (1, 0.5, 0), and one of (0, 0, 1024).
const ROWS: [&[u8]; 3] = [
    &[2, 2, 0, 8, 135, 128, 1, 0, 135, 64, 129, 0, 8, 0, 0, 0, 0, 0, 0, 0, 128, 135, 129, 1, 139],
    &[128, 64, 0, 129, 1, 1, 1, 6, 0, 0, 128, 139],
    &[128, 64, 0, 129, 128, 64, 0, 129, 1, 1, 1, 4, 64, 32, 0, 130, 0, 0, 128, 139],
];

fn decoded(bytes: &[u8]) -> Result<Texels, String> {
    decode(Cursor::new(bytes))
}

#[test]
fn every_coding_of_a_row_gives_the_same_radiance() {
    let mut row = [Vec3::new(1.0, 0.5, 0.0); 8];
    row[7] = Vec3::Z * 1024.0;
    let map = decoded(&as_hdr("-Y 3 +X 8", &ROWS)).unwrap();
    assert_eq!((map.size, &map.values), ([8, 3].into(), &row.repeat(3)));
    assert_eq!(decoded(&as_exr(&map, Encoding::SMALL_LOSSLESS)).unwrap().values, map.values);
    let flipped = decoded(&as_hdr("+Y 2 -X 8", &[ROWS[0], &[0; 32]])).unwrap();
    assert_eq!((flipped.values[0], flipped.values[8]), (Vec3::ZERO, row[7]));
}

#[test]
fn a_large_map_is_shrunk_without_losing_light_and_unsound_values_are_mended() {
    let mut map = painted([8192, 1], |_| Vec3::ONE);
    map.values[..2].copy_from_slice(&[Vec3::new(9.0, -1.0, f32::NAN), Vec3::Z * 4.0]);
    map.values[2..4].fill(Vec3::INFINITY);
    let read = decoded(&as_exr(&map, Encoding::FAST_LOSSLESS)).unwrap();
    assert_eq!(read.size, [4096, 1].into());
    assert_eq!(read.values[..3], [Vec3::new(4.5, 0.0, 2.0), Vec3::splat(65_504.0), Vec3::ONE]);
}

#[test]
fn damage_and_excess_are_refused_with_their_cause() {
    let wide = as_exr(&painted([16_385, 1], |_| Vec3::ONE), Encoding::FAST_LOSSLESS);
    for (bytes, cause) in [
        (as_hdr("-Y 8193 +X 8", &[]), "past the limit of 16384x8192"),
        (wide, "past the limit of 16384x8192"),
        (as_hdr("-Y 8192 +X 16384", &[]), "cut short in row 0"),
        (as_hdr("-Y 0 +X 8", &[]), "no pixels"),
        (as_hdr("+X 8 -Y 3", &ROWS), "its size"),
        (as_hdr("-Y 1 +X 9", &ROWS), "another width"),
        (as_hdr("-Y 1 +X 8", &[&[2, 2, 0, 8, 137, 1]]), "does not fit"),
        (b"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n".to_vec(), "not RGBE"),
        (b"#?RADIANCE".repeat(9000), "header does not end"),
        (b"version https://git-lfs.github.com/spec/v1".to_vec(), "Git LFS"),
        (b"\x89PNG".to_vec(), "neither"),
    ] {
        let message = decoded(&bytes).map(drop).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
    let map = painted([8, 4], Vec3::abs);
    for whole in [as_hdr("-Y 3 +X 8", &ROWS), as_exr(&map, Encoding::SMALL_LOSSLESS)] {
        assert!((0..whole.len()).all(|length| decoded(&whole[..length]).is_err()));
    }
}

#[test]
fn the_brightest_small_light_becomes_the_sun_and_the_next_is_drawn_often() {
    // The first lies across the seam of the map.
    let (first, second) = (Vec3::new(0.0, 0.6, 0.8), Vec3::new(0.8, 0.6, 0.0));
    let warm = Vec3::new(5.0, 4.0, 3.0);
    let sky = SkyImage::new(with_lights(0.1, &[(first, warm), (second, Vec3::splat(2.0))]));
    let sun = sky.sun.unwrap();
    assert!(
        sun.direction.distance(first) < 1e-3 && sun.irradiance.abs_diff_eq(warm, 0.01),
        "{sun:?}"
    );
    assert!((0.024..0.027).contains(&sun.radius), "{sun:?}");
    assert!(sky.ambient.abs_diff_eq(Vec3::splat(0.1 + 2.0 * 0.6 / PI), 0.003), "{}", sky.ambient);

    let Distribution { cells, sums, chance } = &sky.distribution;
    let median = |sums: &[f32]| sums.partition_point(|&sum| sum <= 0.5) - 1;
    let (width, height) = (cells.x as usize, cells.y as usize);
    let row = median(&sums[..=height]);
    let column = median(&sums[height + 1 + row * (width + 1)..][..=width]);
    let drawn = with_lights(0.0, &[]).direction(row * width + column);
    assert!(*chance == 0.5 && drawn.distance(second) < 0.02, "{chance} {drawn}");

    let even = SkyImage::new(with_lights(0.3, &[]));
    assert!(even.sun.is_none() && even.distribution.chance == 0.0);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_corrupt_sky_is_refused_or_gives_sound_light(format in 0..4_usize, edits in corruptions()) {
        let encodings = [Encoding::UNCOMPRESSED, Encoding::FAST_LOSSLESS, Encoding::SMALL_LOSSLESS];
        let bytes = match encodings.get(format) {
            Some(&encoding) => as_exr(&painted([8, 4], Vec3::abs), encoding),
            None => as_hdr("-Y 3 +X 8", &ROWS),
        };
        if let Ok(sky) = decoded(&corrupt(bytes, &edits)).map(SkyImage::new) {
            prop_assert!(sky.ambient.is_finite() && sky.unit.is_finite());
            prop_assert!(sky.texels.as_flattened().iter().all(|it| it.is_finite() && *it >= f16::ZERO));
            prop_assert!(sky.distribution.sums.iter().all(|sum| (0.0..=1.0).contains(sum)));
        }
    }
}
