//! Memory for the images whose contents do not outlive their graph.

use std::ops::RangeInclusive;
use std::sync::Arc;

use ash::vk;

use super::aliasing::{self, Tenant};
use super::pool::{Object, Pool};
use crate::Result;
use crate::gpu::image::Memory;
use crate::gpu::{Device, Image, ImageDesc};

/// An entry of the pool, its shape, and the levels from its first use to its last.
pub(super) type Lifetime = (usize, ImageDesc, RangeInclusive<usize>);

#[derive(Default)]
pub(super) struct Transients {
    /// What the images were last placed for. Most frames ask for the same again.
    lifetimes: Vec<Lifetime>,
    blocks: Vec<Arc<Memory>>,
}

impl Transients {
    /// Gives each entry an image.
    pub fn place(
        &mut self,
        device: &Arc<Device>,
        pool: &mut Pool,
        lifetimes: Vec<Lifetime>,
    ) -> Result<()> {
        let has_image = |(id, ..): &Lifetime| pool.entries[*id].image().is_some();
        if lifetimes.is_empty() || lifetimes == self.lifetimes && lifetimes.iter().all(has_image) {
            return Ok(());
        }
        for (id, ..) in self.lifetimes.drain(..) {
            pool.entries[id].object.drop_if_transient();
        }
        let needs: Vec<_> =
            lifetimes.iter().map(|(_, desc, _)| desc.requirements(device)).collect();
        let tenant = |((.., levels), needs): (&Lifetime, &vk::MemoryRequirements)| Tenant {
            bytes: needs.size,
            alignment: needs.alignment,
            levels: levels.clone(),
        };
        let (sizes, places) =
            aliasing::place(&lifetimes.iter().zip(&needs).map(tenant).collect::<Vec<_>>());

        // Colour images of optimal tiling all take the same types of memory.
        let alignment = needs.iter().map(|needs| needs.alignment).fold(1, u64::max);
        let mut spare = std::mem::take(&mut self.blocks);
        for size in sizes {
            let suits = |block: &Arc<Memory>| block.size() == size && block.is_aligned(alignment);
            self.blocks.push(match spare.iter().position(suits) {
                Some(index) => spare.swap_remove(index),
                None => {
                    Memory::new(device, vk::MemoryRequirements { size, alignment, ..needs[0] })?
                }
            });
        }
        for ((id, desc, _), place) in lifetimes.iter().zip(places) {
            let image = Image::within(device, *desc, &self.blocks[place.block], place.offset)?;
            pool.entries[*id].object = Object::Transient(*desc, Some(image));
        }
        self.lifetimes = lifetimes;
        Ok(())
    }

    /// Gives the memory up if no image is left in it.
    pub fn release_unused(&mut self) {
        if self.blocks.iter().all(|block| Arc::strong_count(block) == 1) {
            *self = Self::default();
        }
    }

    /// What the images would take on a device that neither pads nor aligns them.
    pub fn unpadded_bytes(&self) -> u64 {
        let tenant = |(_, desc, levels): &Lifetime| Tenant {
            bytes: desc.target_bytes(),
            alignment: 1,
            levels: levels.clone(),
        };
        aliasing::place(&self.lifetimes.iter().map(tenant).collect::<Vec<_>>()).0.iter().sum()
    }

    pub fn bytes(&self) -> u64 {
        self.blocks.iter().map(|block| block.size()).sum()
    }
}
