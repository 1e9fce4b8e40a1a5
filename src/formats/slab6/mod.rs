//! Reads the `.vox` files of Slab6: three sizes, a byte for each cell, and a palette.
//!
//! Its +X is right, +Y towards the viewer and +Z down. Z changes fastest, then Y.

#[cfg(test)]
pub(super) mod tests;

use std::io::{Read, Seek, SeekFrom};

use glam::IVec3;

use super::fault::{Fault, Place};
use super::import::Import;
use super::limits::{self, Budget};
use crate::cells::{AIR, Block, Model, Region, colour};

const HEADER_BYTES: u64 = 12;
const PALETTE_BYTES: usize = 768;
const EMPTY: u8 = 255;
/// The brightest value of a channel.
const FULL: u8 = 63;
const HEADER: Place = Place::Named("Slab6 header", 0);

/// The size that a file starts with, if that could be one.
pub(super) fn size_in(start: &[u8]) -> Option<IVec3> {
    let (&[x, y, z, ..], _) = start.as_chunks() else { return None };
    let size = IVec3::from([x, y, z].map(i32::from_le_bytes));
    (size.min_element() > 0 && size.max_element() <= limits::SIDE).then_some(size)
}

pub(super) fn read(mut file: impl Read + Seek, length: u64, size: IVec3) -> Result<Import, Fault> {
    let cells = size.as_u64vec3().element_product();
    let needed = HEADER_BYTES + cells + PALETTE_BYTES as u64;
    if length < needed {
        let cause = format!("cut short: the size {size} needs {needed} bytes, not {length}");
        return Err(HEADER.damaged(cause));
    } else if length > needed {
        let cause = format!("the size {size} makes a file of {needed} bytes, not {length}");
        return Err(HEADER.damaged(cause));
    }
    Budget::default().spend(cells, size, HEADER)?;
    let mut stored = vec![0; cells as usize + PALETTE_BYTES];
    file.seek(SeekFrom::Start(HEADER_BYTES))?;
    file.read_exact(&mut stored)?;
    let (colours, palette) = stored.split_at(cells as usize);
    let voxels = || {
        let columns = (0..size.x).flat_map(|x| (0..size.y).map(move |y| (x, y)));
        columns.zip(colours.chunks(size.z as usize)).flat_map(|((x, y), column)| {
            let filled = (0..).zip(column).filter(|&(_, &colour)| colour != EMPTY);
            filled.map(move |(z, &colour)| (IVec3::new(x, -1 - z, y), colour))
        })
    };

    let mut import = Import::new(Model::new(), 1);
    let Some(Region { min: corner, .. }) = Region::enclosing(voxels().map(|voxel| voxel.0)) else {
        import.warnings.push("nothing is visible: every cell is empty".into());
        return Ok(import);
    };
    let palette = &palette.as_chunks::<3>().0[..usize::from(EMPTY)];
    let has_six_bits = palette.as_flattened().iter().all(|&channel| channel <= FULL);
    if !has_six_bits {
        let text = "the palette has values above 63, so it is read as 8 bits a channel, not 6";
        import.warnings.push(text.into());
    }
    let widen = |channel: u8| if has_six_bits { channel << 2 | channel >> 4 } else { channel };
    let mut blocks = [AIR; 256];
    for (cell, index) in voxels() {
        let block = &mut blocks[usize::from(index)];
        if *block == AIR {
            let matte = Block::matte(colour::from_srgb(palette[usize::from(index)].map(widen)));
            *block = import.model.add_block(Block { name: format!("colour {index}"), ..matte });
        }
        import.model.set(cell - corner, *block);
    }
    (import.details.materials, import.details.origin) = (vec!["diffuse"], -corner);
    Ok(import)
}
