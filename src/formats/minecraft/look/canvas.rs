//! Pictures of any size that are painted in layers, and then become sprites.

use std::sync::Arc;

use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};

use crate::cells::Paint;
use crate::cells::colour::from_srgb;
use crate::cells::form::Face;
use crate::cells::textures::sprite::{Sprite, Texel, glow_by_brightness};
use crate::formats::minecraft::pack::image::{Image, WIDEST};

/// Linear colours with their alpha.
pub struct Canvas {
    pub size: UVec2,
    texels: Vec<Vec4>,
}

/// A canvas in the top left corner of a sprite.
#[derive(Clone)]
pub struct Sheet {
    sprite: Arc<Sprite>,
    /// The share of the sprite that it covers.
    pub extent: Vec2,
}

/// The linear colour of `0xrrggbb`.
pub fn linear(srgb: u32) -> Vec3 {
    let [_, red, green, blue] = srgb.to_be_bytes();
    from_srgb([red, green, blue])
}

impl Canvas {
    pub fn new(size: UVec2, mut texel: impl FnMut(IVec2) -> Vec4) -> Self {
        let places = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
        Self { size, texels: places.map(|at| texel(at.as_ivec2())).collect() }
    }

    pub fn of(image: &Image) -> Self {
        Self::cut_from(image, UVec2::ZERO, image.size)
    }

    /// It is sampled down to what a sprite holds.
    pub fn cut_from(image: &Image, corner: UVec2, size: UVec2) -> Self {
        let step = size.max_element().div_ceil(WIDEST).next_power_of_two();
        Self::new((size / step).max(UVec2::ONE), |at| {
            let pixel = (corner + at.as_uvec2() * step).as_vec2() + 0.5;
            let [red, green, blue, alpha] = image.at(pixel / image.size.as_vec2());
            from_srgb([red, green, blue]).extend(f32::from(alpha) / 255.0)
        })
    }

    /// Transparent beyond its edges.
    pub fn at(&self, place: IVec2) -> Vec4 {
        let (UVec2 { x, y }, size) = (place.as_uvec2(), self.size);
        if x < size.x && y < size.y { self.texels[(y * size.x + x) as usize] } else { Vec4::ZERO }
    }

    pub fn tinted(mut self, tint: Vec3) -> Self {
        self.texels.iter_mut().for_each(|texel| *texel *= tint.extend(1.0));
        self
    }

    /// With `top` laid over it, both stretched to the same width.
    pub fn under(&self, top: &Self) -> Self {
        let width = self.size.x.max(top.size.x);
        let sample = |it: &Self, at: IVec2| it.at(at * it.size.x as i32 / width as i32);
        Self::new((self.size * width / self.size.x).min(UVec2::splat(WIDEST)), |at| {
            let (below, above) = (sample(self, at), sample(top, at));
            let alpha = above.w + below.w * (1.0 - above.w);
            below.truncate().lerp(above.truncate(), above.w / alpha.max(1e-6)).extend(alpha)
        })
    }

    pub fn sheet(&self) -> Sheet {
        let side = self.size.max_element().next_power_of_two();
        let square = Self::new(UVec2::splat(side), |at| self.at(at));
        let mut texels =
            Vec::from_iter(square.texels.iter().map(|it| Texel::flat(it.truncate(), it.w)));
        glow_by_brightness(&mut texels);
        let sprite = Arc::new(Sprite::new(side, [texels]));
        Sheet { sprite, extent: self.size.as_vec2() / side as f32 }
    }
}

impl Sheet {
    pub fn paint(&self) -> Paint {
        Paint::of(self.sprite.clone())
    }

    /// A face that shows all of it.
    pub fn face(&self) -> Face {
        Face::new(self.paint(), Some([Vec2::ZERO, self.extent]))
    }
}
