//! Sprites as the one buffer that `shaders/scene/sprite.glsl` describes.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Weak};

use crate::cells::textures::Sprite;
use crate::gpu::MOST_BOUND_BYTES;

/// Past this, the largest sprites lose detail.
const MAX_TEXELS: usize = MOST_BOUND_BYTES as usize / size_of::<[u32; 2]>();

#[derive(Default)]
pub struct SpriteBuffer {
    pub texels: Vec<[u32; 2]>,
    /// The index of each sprite's header, by its address, which the weak pointer keeps from being
    /// reused.
    places: HashMap<usize, (Weak<Sprite>, u32)>,
    /// No sprite is stored with a longer side.
    widest: u32,
}

/// The texels of a square image with all its mip levels.
fn texels_of(side: u32) -> usize {
    (4 * (side as usize).pow(2) - 1) / 3
}

fn size(sprites: &[&Arc<Sprite>], widest: u32) -> usize {
    let own = |it: &&Arc<Sprite>| {
        1 + it.sequence.len() + it.frames.len() * texels_of(it.side.min(widest))
    };
    sprites.iter().map(own).sum()
}

impl SpriteBuffer {
    pub fn new<'a>(sprites: impl Iterator<Item = &'a Arc<Sprite>>) -> Self {
        Self::within(sprites, MAX_TEXELS)
    }

    fn within<'a>(sprites: impl Iterator<Item = &'a Arc<Sprite>>, budget: usize) -> Self {
        let mut buffer = Self::default();
        let sprites = buffer.new_among(sprites);
        let fits = |widest: &u32| size(&sprites, *widest) <= budget;
        buffer.widest = (0..15).rev().map(|power| 1 << power).find(fits).unwrap_or(1);
        sprites.into_iter().for_each(|sprite| buffer.add(sprite));
        buffer
    }

    /// Appends those that it lacks. It does nothing and fails if they would pass its limit.
    pub fn extend<'a>(&mut self, sprites: impl Iterator<Item = &'a Arc<Sprite>>) -> bool {
        let sprites = self.new_among(sprites);
        let fits = self.texels.len() + size(&sprites, self.widest) <= MAX_TEXELS;
        sprites.into_iter().filter(|_| fits).for_each(|sprite| self.add(sprite));
        fits
    }

    /// Each once.
    fn new_among<'a>(
        &self,
        sprites: impl Iterator<Item = &'a Arc<Sprite>>,
    ) -> Vec<&'a Arc<Sprite>> {
        let mut seen = HashSet::new();
        let mut is_new = |address| !self.places.contains_key(&address) && seen.insert(address);
        sprites.filter(|sprite| is_new(Arc::as_ptr(sprite).addr())).collect()
    }

    fn add(&mut self, sprite: &Arc<Sprite>) {
        let side = sprite.side.min(self.widest);
        let (start, steps) = (self.texels.len() as u32, sprite.sequence.len() as u32);
        self.places.insert(Arc::as_ptr(sprite).addr(), (Arc::downgrade(sprite), start));
        let flags = side.ilog2() | u32::from(sprite.has_finish) << 4;
        self.texels.push([flags | u32::from(sprite.ticks) << 16, steps]);
        let first = |frame: &u16| start + 1 + steps + u32::from(*frame) * texels_of(side) as u32;
        self.texels.extend(sprite.sequence.iter().map(|frame| [first(frame), 0]));
        for frame in &sprite.frames {
            self.texels.extend(&frame[frame.len() - texels_of(side)..]);
        }
    }

    /// Of a sprite that it holds.
    pub fn place(&self, sprite: &Arc<Sprite>) -> u32 {
        self.places[&Arc::as_ptr(sprite).addr()].1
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
