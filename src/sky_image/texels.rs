//! An equirectangular map of radiance. The middle of its width faces -Z, and +X lies to the right.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec2, Vec3};

/// A file may have this many texels, and is shrunk to at most that many as it is read.
pub const LARGEST_FILE: UVec2 = UVec2::new(16_384, 8192);
const LARGEST_KEPT: UVec2 = UVec2::new(4096, 2048);
/// Far brighter than any sun that is stored beside a sky of about 1.
const BRIGHTEST: f32 = 1e8;

pub struct Texels {
    pub size: UVec2,
    /// Row by row from the zenith.
    pub values: Vec<Vec3>,
}

/// Averages the texels of a file, which may come in any order.
pub struct Shrinker {
    kept: Texels,
    /// For each column and each row of the file: where it goes, and its share there.
    places: [Vec<(u32, f32)>; 2],
}

impl Texels {
    /// The direction through the middle of a texel.
    pub fn direction(&self, index: usize) -> Vec3 {
        let width = self.size.x as usize;
        let texel = Vec2::new((index % width) as f32, (index / width) as f32);
        let place = (texel + 0.5) / self.size.as_vec2();
        let ((right, ahead), (level, up)) =
            ((TAU * (place.x - 0.5)).sin_cos(), (PI * place.y).sin_cos());
        Vec3::new(level * right, up, -level * ahead)
    }

    /// Each row's texels, the solid angle of one, and the height of their directions.
    pub fn rows(&self) -> impl Iterator<Item = (&[Vec3], f32, f32)> {
        let rows = self.values.chunks(self.size.x as usize).enumerate();
        rows.map(|(y, row)| (row, self.solid_angle(y), self.direction(y * row.len()).y))
    }

    pub fn solid_angle(&self, row: usize) -> f32 {
        let step = PI / self.size.y as f32;
        2.0 * (step * (row as f32 + 0.5)).sin() * (step / 2.0).sin() * TAU / self.size.x as f32
    }

    /// The integral of luminance over all directions.
    pub fn power(&self) -> f32 {
        self.rows().map(|(row, angle, _)| luminance(row.iter().sum()) * angle).sum()
    }
}

impl Shrinker {
    pub fn new(width: usize, height: usize) -> Result<Self, String> {
        let UVec2 { x: widest, y: highest } = LARGEST_FILE;
        if width > widest as usize || height > highest as usize {
            return Err(format!(
                "{width}x{height} is past the limit of {widest}x{highest}; use a smaller one"
            ));
        } else if width == 0 || height == 0 {
            return Err("it has no pixels".into());
        }
        let whole = UVec2::new(width as u32, height as u32);
        let size = whole.min(LARGEST_KEPT);
        let places = [0, 1].map(|axis| {
            let places: Vec<_> = (0..whole[axis]).map(|it| it * size[axis] / whole[axis]).collect();
            let runs = places.chunk_by(PartialEq::eq);
            runs.flat_map(|run| run.iter().map(|&place| (place, 1.0 / run.len() as f32))).collect()
        });
        let values = bytemuck::zeroed_vec(size.element_product() as usize);
        Ok(Self { kept: Texels { size, values }, places })
    }

    /// Negative values and NaNs are black, and an infinity is a half float that has overflowed.
    pub fn add(&mut self, x: usize, y: usize, value: [f32; 3]) {
        let sound = |value: f32| match value {
            f32::INFINITY => half::f16::MAX.to_f32(),
            _ if value > 0.0 => value.min(BRIGHTEST),
            _ => 0.0,
        };
        if let Some((column, row)) = self.places[0].get(x).zip(self.places[1].get(y)) {
            let index = (row.0 * self.kept.size.x + column.0) as usize;
            self.kept.values[index] += Vec3::from(value.map(sound)) * column.1 * row.1;
        }
    }

    pub fn finish(self) -> Texels {
        self.kept
    }
}

pub fn luminance(colour: Vec3) -> f32 {
    colour.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}
