//! Sprites as the one buffer that `shaders/scene/sprite.glsl` describes.

use std::collections::HashMap;
use std::sync::Arc;

use crate::cells::textures::Sprite;
use crate::gpu::MOST_BOUND_BYTES;

/// Past this, the largest sprites lose detail.
const MAX_TEXELS: usize = MOST_BOUND_BYTES as usize / size_of::<[u32; 2]>();

#[derive(Default)]
pub struct SpriteBuffer {
    pub texels: Vec<[u32; 2]>,
    /// The index of each sprite's header, by the sprite's address.
    places: HashMap<usize, u32>,
}

/// The texels of a square image with all its mip levels.
fn texels_of(side: u32) -> usize {
    (4 * (side as usize).pow(2) - 1) / 3
}

impl SpriteBuffer {
    pub fn new<'a>(sprites: impl Iterator<Item = &'a Arc<Sprite>>) -> Self {
        Self::within(sprites, MAX_TEXELS)
    }

    fn within<'a>(sprites: impl Iterator<Item = &'a Arc<Sprite>>, budget: usize) -> Self {
        let mut buffer = Self::default();
        let is_new = |it: &&Arc<Sprite>| buffer.places.insert(Arc::as_ptr(it).addr(), 0).is_none();
        let sprites: Vec<_> = sprites.filter(is_new).collect();
        let fits = |widest: &u32| {
            let size = |it: &&Arc<Sprite>| {
                1 + it.sequence.len() + it.frames.len() * texels_of(it.side.min(*widest))
            };
            sprites.iter().map(size).sum::<usize>() <= budget
        };
        let widest = (0..15).rev().map(|power| 1 << power).find(fits).unwrap_or(1);
        sprites.into_iter().for_each(|sprite| buffer.add(sprite, sprite.side.min(widest)));
        buffer
    }

    fn add(&mut self, sprite: &Arc<Sprite>, side: u32) {
        let (start, steps) = (self.texels.len() as u32, sprite.sequence.len() as u32);
        self.places.insert(Arc::as_ptr(sprite).addr(), start);
        let flags = side.ilog2() | u32::from(sprite.has_finish) << 4;
        self.texels.push([flags | u32::from(sprite.ticks) << 16, steps]);
        let first = |frame: &u16| start + 1 + steps + u32::from(*frame) * texels_of(side) as u32;
        self.texels.extend(sprite.sequence.iter().map(|frame| [first(frame), 0]));
        for frame in &sprite.frames {
            self.texels.extend(&frame[frame.len() - texels_of(side)..]);
        }
    }

    /// Of a sprite that it was made from.
    pub fn place(&self, sprite: &Arc<Sprite>) -> u32 {
        self.places[&Arc::as_ptr(sprite).addr()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_sprite_is_stored_once_and_only_the_largest_shrink_to_fit() {
        let sprite = |side| {
            let frames = vec![(0..texels_of(side) as u32).map(|at| [at, side]).collect()];
            Arc::new(Sprite {
                side,
                frames,
                sequence: vec![0],
                ticks: 1,
                depth: 0.0,
                has_finish: false,
                surveyed_side: side,
            })
        };
        let (small, large) = (sprite(4), sprite(64));
        let buffer = SpriteBuffer::within([&small, &large, &small].into_iter(), 1000);
        let side = |sprite| 1 << (buffer.texels[buffer.place(sprite) as usize][0] & 15);
        assert_eq!([side(&small), side(&large)], [4, 16]);
        assert_eq!(buffer.texels.len(), 4 + texels_of(4) + texels_of(16));
        assert_eq!(buffer.texels.last(), large.frames[0].last());
    }
}
