//! Sponge schematics of versions 1 to 3.

use std::collections::HashMap;

use fastnbt::Value;
use glam::IVec3;
use serde::Deserialize;
use serde_json::json;

use super::grid::Build;
use super::skim::{Array, ArrayNumber, Skimmed};
use crate::formats::minecraft::nbt::Cause;
use crate::formats::minecraft::states::Spelling;
use crate::formats::minecraft::tag::{self, Tags};

/// The data version of a file without one, which is as old as version 1.13.
const FIRST_VERSION: i32 = 1631;

type Palette = HashMap<String, u16>;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Schematic {
    width: i32,
    height: i32,
    length: i32,
    palette: Option<Palette>,
    block_data: Option<ArrayNumber>,
    blocks: Option<Blocks>,
    data_version: Option<i32>,
    /// The world's cell at the lowest corner.
    offset: Option<Value>,
    #[serde(default)]
    tile_entities: Tags,
    #[serde(default)]
    block_entities: Tags,
    #[serde(default)]
    entities: Tags,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Blocks {
    #[serde(alias = "BlockPalette")]
    palette: Palette,
    #[serde(alias = "BlockData")]
    data: ArrayNumber,
    #[serde(default)]
    block_entities: Tags,
}

#[derive(Deserialize)]
struct Nested {
    #[serde(rename = "Schematic")]
    schematic: Schematic,
}

/// The sides are unsigned numbers in signed shorts.
pub fn size(sides: [i32; 3]) -> IVec3 {
    sides.map(|side| if (-32768..0).contains(&side) { side + 65536 } else { side }).into()
}

pub fn read(skimmed: &Skimmed, is_nested: bool) -> Result<Build, Cause> {
    let file = if is_nested { skimmed.parse::<Nested>()?.schematic } else { skimmed.parse()? };
    let (size, mut build) = (size([file.width, file.height, file.length]), Build::new());
    build.reserve(size)?;
    let version = file.data_version.unwrap_or(FIRST_VERSION);
    let mut lists = vec![file.tile_entities, file.block_entities];
    let (names, data) = match (file.blocks, file.palette.zip(file.block_data)) {
        (Some(Blocks { palette, data, block_entities }), _) => {
            lists.push(block_entities);
            (palette, data)
        }
        (None, Some(both)) => both,
        // Version 3 may hold only biomes or entities.
        _ if is_nested => return Ok(build),
        _ => return Err("it has no Palette or no BlockData".to_owned()),
    };
    let mut palette = vec![None; names.values().max().map_or(0, |last| usize::from(*last) + 1)];
    for (name, index) in names {
        palette[usize::from(index)] = Some(Spelling(name).state(version));
    }
    build.add([IVec3::ZERO, size], palette, varints(skimmed.array(&data)?))?;
    lists.into_iter().for_each(|list| build.decorate(&unnested(list), version));
    // WorldEdit leaves entities where they were in their world.
    let offset = file.offset.and_then(|it| tag::cell(&json!({ "Pos": tag::json(&it) })));
    build.populate(&unnested(file.entities), &[IVec3::ZERO, -offset.unwrap_or_default()], version);
    Ok(build)
}

/// Version 3 keeps all but the id and the place in `Data`.
fn unnested(mut list: Tags) -> Tags {
    for tag in list.kept.iter_mut().filter(|tag| tag["Data"].is_object()) {
        let mut inner = tag["Data"].take();
        (inner["id"], inner["Pos"]) = (tag["Id"].take(), tag["Pos"].take());
        *tag = inner;
    }
    list
}

/// Runs of numbers that have seven bits in each byte. Those past 16 bits become the highest.
fn varints(data: &Array) -> impl Iterator<Item = (u16, usize)> + Clone {
    let (mut bytes, mut again) = (data.bytes(), None);
    std::iter::from_fn(move || {
        let (mut value, mut shift) = (0_u32, 0);
        loop {
            let (byte, count) = again.take().or_else(|| bytes.next())?;
            if byte < 128 && shift == 0 {
                return Some((byte.into(), count));
            }
            again = (count > 1).then(|| (byte, count - 1));
            (value, shift) = (value | u32::from(byte & 127) << shift, shift + 7);
            if byte < 128 || shift > 21 {
                return Some((u16::try_from(value).unwrap_or(u16::MAX), 1));
            }
        }
    })
}
