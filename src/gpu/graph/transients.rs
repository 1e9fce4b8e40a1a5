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

/// A block remembers this many images, which serves the few plans that frames alternate between.
const IMAGES_PER_BLOCK: usize = 48;

#[derive(Default)]
pub(super) struct Transients {
    /// What the images were last placed for. Most frames ask for the same again.
    lifetimes: Vec<Lifetime>,
    blocks: Vec<Block>,
    /// Whether a graph has used them since the last release.
    is_used: bool,
}

struct Block {
    memory: Arc<Memory>,
    /// With their offsets, and the one that was placed longest ago first.
    images: Vec<(u64, Arc<Image>)>,
}

impl Block {
    fn image(&mut self, device: &Arc<Device>, desc: ImageDesc, offset: u64) -> Result<Arc<Image>> {
        let image = match self.images.iter().position(|it| (it.0, it.1.desc) == (offset, desc)) {
            Some(index) => self.images.remove(index).1,
            None => Arc::new(Image::within(device, desc, &self.memory, offset)?),
        };
        self.images.drain(..(self.images.len() + 1).saturating_sub(IMAGES_PER_BLOCK));
        self.images.push((offset, image.clone()));
        Ok(image)
    }
}

impl Transients {
    /// Gives each entry an image. One that has stood in the same place before is not made again.
    pub fn place(
        &mut self,
        device: &Arc<Device>,
        pool: &mut Pool,
        lifetimes: Vec<Lifetime>,
    ) -> Result<()> {
        self.is_used |= !lifetimes.is_empty();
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
            let suits = |it: &Block| it.memory.size() == size && it.memory.is_aligned(alignment);
            self.blocks.push(match spare.iter().position(suits) {
                Some(index) => spare.remove(index),
                None => {
                    let needs = vk::MemoryRequirements { size, alignment, ..needs[0] };
                    Block { memory: Memory::new(device, needs)?, images: Vec::new() }
                }
            });
        }
        for ((id, desc, _), place) in lifetimes.iter().zip(places) {
            let image = self.blocks[place.block].image(device, *desc, place.offset)?;
            pool.entries[*id].object = Object::Transient(*desc, Some(image));
        }
        self.lifetimes = lifetimes;
        Ok(())
    }

    /// Gives the memory up after a frame that has not used it.
    pub fn release_unused(&mut self) {
        if !std::mem::take(&mut self.is_used) {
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
        self.blocks.iter().map(|block| block.memory.size()).sum()
    }
}

#[test]
fn an_image_is_made_once_for_its_place_until_many_others_have_pushed_it_out() {
    use crate::gpu::{Format, Instance};

    let device = Device::open(Instance::new(true, &[]).unwrap(), None, None).unwrap();
    let desc = |width| ImageDesc::target(Format::R32_SFLOAT, [width, 4].into());
    let needs = desc(256).requirements(&device);
    let mut block = Block { memory: Memory::new(&device, needs).unwrap(), images: Vec::new() };
    let mut image = |width| block.image(&device, desc(width), 0).unwrap();
    let first = image(1);
    assert!(!Arc::ptr_eq(&first, &image(2)) && Arc::ptr_eq(&first, &image(1)));
    (2..2 + IMAGES_PER_BLOCK as u32).for_each(|width| _ = image(width));
    assert!(!Arc::ptr_eq(&first, &image(1)));
    assert_eq!(block.images.len(), IMAGES_PER_BLOCK);
}
