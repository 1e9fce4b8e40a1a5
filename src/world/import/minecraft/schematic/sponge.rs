//! Sponge schematics of versions 1 to 3.

use std::collections::HashMap;

use fastnbt::borrow::ByteArray;
use glam::IVec3;
use serde::Deserialize;

use super::grid::{Build, Grid};
use crate::world::{
    cells::State,
    import::minecraft::{
        nbt::{self, Cause},
        states::qualified,
    },
};

type Palette = HashMap<String, u16>;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Schematic<'a> {
    width: i32,
    height: i32,
    length: i32,
    palette: Option<Palette>,
    #[serde(borrow)]
    block_data: Option<ByteArray<'a>>,
    blocks: Option<Blocks<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Blocks<'a> {
    #[serde(alias = "BlockPalette")]
    palette: Palette,
    #[serde(borrow, alias = "BlockData")]
    data: ByteArray<'a>,
}

#[derive(Deserialize)]
struct Nested<'a> {
    #[serde(borrow, rename = "Schematic")]
    schematic: Schematic<'a>,
}

/// The sides are unsigned numbers in signed shorts.
pub fn size(sides: [i32; 3]) -> IVec3 {
    sides.map(|side| if (-32768..0).contains(&side) { side + 65536 } else { side }).into()
}

pub fn read(bytes: &[u8], is_nested: bool) -> Result<Build, Cause> {
    let file = if is_nested { nbt::parse::<Nested>(bytes)?.schematic } else { nbt::parse(bytes)? };
    let (size, mut build) = (size([file.width, file.height, file.length]), Build::new());
    let count = build.reserve(size)?;
    let (names, data) = match (file.blocks, file.palette.zip(file.block_data)) {
        (Some(Blocks { palette, data }), _) | (None, Some((palette, data))) => (palette, data),
        // Version 3 may hold only biomes or entities.
        _ if is_nested => return Ok(build),
        _ => return Err("it has no Palette or no BlockData".to_owned()),
    };
    let mut palette = vec![None; names.values().max().map_or(0, |last| usize::from(*last) + 1)];
    for (name, index) in names {
        palette[usize::from(index)] = Some(qualified(State::parse(&name)));
    }
    let cells = varints(&data, count)?;
    build.add(Grid { corner: IVec3::ZERO, size, cells }, palette)?;
    Ok(build)
}

fn varints(data: &ByteArray, count: usize) -> Result<Vec<u16>, Cause> {
    let (present, mut bytes) =
        (data.iter().filter(|byte| *byte >= 0).count(), data.iter().map(|it| it as u8));
    if present < count {
        return Err(format!("it has {present} of its {count} cells"));
    }
    let next = |_| {
        let mut value = 0_u32;
        for (shift, byte) in [0, 7, 14].into_iter().zip(&mut bytes) {
            value |= u32::from(byte & 127) << shift;
            if byte & 128 == 0 {
                return u16::try_from(value).ok();
            }
        }
        None
    };
    let cells: Option<_> = (0..count).map(next).collect();
    cells.ok_or_else(|| "a cell has a state that its palette lacks".to_owned())
}
