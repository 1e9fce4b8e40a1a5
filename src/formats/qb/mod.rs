//! Reads Qubicle's `.qb` files: boxes of true colours, plain or run-length coded.
//!
//! A first pass counts runs without expanding them, so every limit is checked before a voxel is
//! placed.

mod matrices;
#[cfg(test)]
pub(super) mod tests;

use std::collections::{HashMap, HashSet};
use std::io::{Read, Seek};

use glam::IVec3;

use self::matrices::Reader;
use super::fault::Fault;
use super::import::Import;
use super::limits::Budget;
use crate::cells::{Block, Model, colour};

/// Half of a block table, which leaves room for building.
const COLOURS: usize = 1 << 15;

/// What the first pass finds.
struct Survey {
    corner: Option<IVec3>,
    /// The low bits of each channel that must go for the colours to fit.
    dropped_bits: u32,
    end: u64,
}

pub(super) fn read(mut file: impl Read + Seek, length: u64) -> Result<Import, Fault> {
    let Survey { corner, dropped_bits, end } = survey(&mut file)?;
    let (mut reader, header) = Reader::start(file)?;
    let count = header.matrices as usize;
    let mut import = Import::new(Model::new(), count);
    let warnings = &mut import.warnings;
    if end < length {
        warnings.push(format!("the {} bytes after the last matrix are ignored", length - end));
    }
    if dropped_bits > 0 {
        let kept = 8 - dropped_bits;
        warnings.push(format!("it has over {COLOURS} colours, so channels keep only {kept} bits"));
    }
    let Some(corner) = corner else {
        let why = if count == 0 { "it holds no matrix" } else { "every cell has an alpha of 0" };
        warnings.push(format!("nothing is visible: {why}"));
        return Ok(import);
    };

    let (model, mut blocks) = (&mut import.model, HashMap::new());
    for _ in 0..count {
        let matrix = reader.matrix(&header)?;
        reader.runs(&header, &matrix, |run| {
            let bytes @ [red, green, blue] = coarsened(run.colour, dropped_bits);
            let block = *blocks.entry(bytes).or_insert_with(|| {
                let name = format!("#{red:02x}{green:02x}{blue:02x}");
                model.add_block(Block { name, ..Block::matte(colour::from_srgb(bytes)) })
            });
            matrix.cells(&run).for_each(|cell| model.set(cell - corner, block));
        })?;
    }
    (import.details.materials, import.details.origin) = (vec!["diffuse"], -corner);
    Ok(import)
}

fn survey(file: impl Read + Seek) -> Result<Survey, Fault> {
    let (mut reader, header) = Reader::start(file)?;
    let (mut corner, mut budget) = (None, Budget::default());
    let (mut colours, mut dropped_bits, mut latest) = (HashSet::new(), 0, None);
    for _ in 0..header.matrices {
        let (matrix, mut voxels) = (reader.matrix(&header)?, 0);
        reader.runs(&header, &matrix, |run| {
            voxels += u64::from(run.count);
            corner = Some(matrix.corner(&run).min(corner.unwrap_or(IVec3::MAX)));
            if latest.replace(run.colour) != Some(run.colour) {
                colours.insert(coarsened(run.colour, dropped_bits));
            }
            while colours.len() > COLOURS {
                dropped_bits += 1;
                colours = colours.iter().map(|&known| coarsened(known, dropped_bits)).collect();
            }
        })?;
        budget.spend(voxels, matrix.size, matrix.place)?;
    }
    Ok(Survey { corner, dropped_bits, end: reader.offset().into() })
}

/// The high bits take the place of the low ones, so that black and white stay.
fn coarsened(colour: [u8; 3], dropped_bits: u32) -> [u8; 3] {
    let low_bits = |channel: u8| channel.unbounded_shr(8 - dropped_bits);
    colour.map(|channel| channel >> dropped_bits << dropped_bits | low_bits(channel))
}
