//! The schematics of MCEdit, WorldEdit and Schematica, with numeric ids.

use std::collections::HashMap;

use fastnbt::borrow::ByteArray;
use glam::IVec3;
use serde::{Deserialize, de::IgnoredAny};

use super::{
    grid::{Build, Grid},
    sponge,
};
use crate::world::{
    cells::State,
    import::minecraft::{
        nbt::{self, Cause},
        numeric,
    },
};

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Schematic<'a> {
    width: i32,
    height: i32,
    length: i32,
    #[serde(borrow)]
    blocks: ByteArray<'a>,
    data: Option<ByteArray<'a>>,
    add_blocks: Option<ByteArray<'a>>,
    /// Only Schematica writes these.
    schematica_mapping: Option<HashMap<String, i32>>,
    icon: Option<IgnoredAny>,
}

pub fn read(bytes: &[u8]) -> Result<Build, Cause> {
    let (file, mut build) = (nbt::parse::<Schematic>(bytes)?, Build::new());
    let size = sponge::size([file.width, file.height, file.length]);
    let (count, present) = (build.reserve(size)?, file.blocks.iter().count());
    if present < count {
        return Err(format!("it has {present} of its {count} cells"));
    }
    let or_zeros = |array: Option<ByteArray<'_>>| {
        Vec::from_iter(array.iter().flat_map(ByteArray::iter).map(|byte| byte as u8))
            .into_iter()
            .chain(std::iter::repeat(0))
    };
    let is_high_first = file.schematica_mapping.is_some() || file.icon.is_some();
    let shifts = if is_high_first { [4, 0] } else { [0, 4] };
    let highs = or_zeros(file.add_blocks).flat_map(|byte| shifts.map(|shift| byte >> shift & 15));
    let cells = file.blocks.iter().take(count).zip(highs).zip(or_zeros(file.data));
    let cells = cells.map(|((low, high), data)| {
        u16::from_be_bytes([high, low as u8]) << 4 | u16::from(data & 15)
    });
    let grid = Grid { corner: IVec3::ZERO, size, cells: cells.collect() };

    // Of several names for one id, the first in the alphabet comes last, and so stays.
    let mut names = Vec::from_iter(file.schematica_mapping.unwrap_or_default());
    names.retain(|(name, _)| !name.starts_with("minecraft:"));
    names.sort_unstable_by(|a, b| b.0.cmp(&a.0));
    let names: HashMap<_, _> = names.into_iter().map(|(name, id)| (id, name)).collect();
    let modded = |id: u16| names.get(&i32::from(id)).map(|name| State::parse(name));
    let mut palette = vec![None; 1 << 16];
    for &cell in &grid.cells {
        let state = || modded(cell >> 4).unwrap_or_else(|| numeric::state(cell >> 4, cell as u8));
        palette[usize::from(cell)].get_or_insert_with(state);
    }
    build.add(grid, palette)?;
    connect(&mut build)?;
    Ok(build)
}

fn connect(build: &mut Build) -> Result<(), Cause> {
    let (mut grid, plain) = (build.grids.remove(0), build.palette.clone());
    let depends: Vec<_> = plain.iter().map(numeric::depends_on_neighbours).collect();
    let mut changes = Vec::new();
    for (index, &number) in grid.cells.iter().enumerate().filter(|it| depends[usize::from(*it.1)]) {
        let beside = |step: IVec3| {
            &plain[grid.index(grid.offset(index) + step).map_or(0, |at| grid.cells[at].into())]
        };
        changes
            .push((index, build.number(numeric::connected(&plain[usize::from(number)], beside))?));
    }
    changes.into_iter().for_each(|(index, number)| grid.cells[index] = number);
    build.grids.push(grid);
    Ok(())
}
