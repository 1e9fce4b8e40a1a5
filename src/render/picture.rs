//! Pixels on the host.

use glam::UVec2;

/// An RGB image.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture<T> {
    /// Width and height.
    pub size: UVec2,
    /// Row by row from the top.
    pub pixels: Vec<[T; 3]>,
}

impl<T: Copy> Picture<T> {
    /// The pixel in column `x` of row `y`.
    pub fn at(&self, x: u32, y: u32) -> [T; 3] {
        self.pixels[y as usize * self.size.x as usize + x as usize]
    }

    pub(super) fn from_rgba<S: Copy>(size: UVec2, texels: &[[S; 4]], convert: fn(S) -> T) -> Self {
        let pixels = texels.iter().map(|&[r, g, b, _]| [r, g, b].map(convert)).collect();
        Self { size, pixels }
    }

    /// The part of `size` pixels from `corner`, which must lie inside.
    #[cfg(all(test, feature = "bench"))]
    pub(crate) fn crop(&self, corner: UVec2, size: UVec2) -> Self {
        let rows = self.pixels.chunks(self.size.x as usize).skip(corner.y as usize);
        let parts = rows.map(|row| &row[corner.x as usize..][..size.x as usize]);
        Self { size, pixels: parts.take(size.y as usize).flatten().copied().collect() }
    }
}
