//! Writes regions, for tests and the benchmark to read.

use std::collections::HashMap;
use std::io::Write;
use std::ops::RangeInclusive;

use fastnbt::{LongArray, Value, nbt};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use glam::{IVec2, IVec3};

use super::column::SIDE;
use super::region::REGION_SIDE;
use crate::cells::{Region, State};
use crate::formats::minecraft::states::{bits_for, pack_indices};

pub fn palette_entry(state: &str) -> Value {
    let State { name, properties } = State::parse(state);
    let name = if name.contains(':') { name } else { format!("minecraft:{name}") };
    if properties.is_empty() {
        nbt!({ "Name": name })
    } else {
        nbt!({ "Name": name, "Properties": properties })
    }
}

/// A finished chunk as that data version stores it, from version 1.13 on.
pub fn chunk<'a>(
    place: IVec2,
    version: i32,
    sections: RangeInclusive<i8>,
    biome: &str,
    mut state_at: impl FnMut(IVec3) -> &'a str,
) -> Value {
    let section = |y: i8| {
        let cells =
            Region::sized(IVec3::new(place.x, y.into(), place.y) * SIDE, IVec3::splat(SIDE))
                .cells();
        let (mut numbers, mut palette) = (HashMap::new(), Vec::new());
        let index = |state| {
            *numbers.entry(state).or_insert_with(|| {
                palette.push(palette_entry(state));
                palette.len() as u16 - 1
            })
        };
        let indices: Vec<_> = cells.map(&mut state_at).map(index).collect();
        let data =
            LongArray::new(pack_indices(&indices, bits_for(palette.len()).max(4), version < 2529));
        let light = fastnbt::ByteArray::new(
            indices.iter().step_by(2).map(|index| -i8::from(*index == 0)).collect(),
        );
        let states = match palette.len() {
            _ if version < 2844 => {
                return nbt!({ "Y": y, "Palette": palette, "BlockStates": data, "SkyLight": light });
            }
            1 => nbt!({ "palette": palette }),
            _ => nbt!({ "palette": palette, "data": data }),
        };
        nbt!({ "Y": y, "block_states": states, "biomes": { "palette": [biome] }, "SkyLight": light })
    };
    let (sections, x, z) = (Vec::from_iter(sections.map(section)), place.x, place.y);
    if version < 2844 {
        return nbt!({ "DataVersion": version, "Level": { "Status": "full", "xPos": x, "zPos": z, "Sections": sections } });
    }
    nbt!({ "DataVersion": version, "Status": "minecraft:full", "xPos": x, "zPos": z, "sections": sections })
}

/// The kind of compression, and the bytes.
pub fn deflated(chunk: &Value) -> (u8, Vec<u8>) {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder
        .write_all(&fastnbt::to_bytes(chunk).expect("it is a compound"))
        .expect("memory takes it");
    (2, encoder.finish().expect("memory takes it"))
}

/// `time` is when the chunks were saved.
pub fn region(chunks: impl IntoIterator<Item = (IVec2, (u8, Vec<u8>))>, time: u32) -> Vec<u8> {
    let mut file = vec![0; 8192];
    for (place, (kind, bytes)) in chunks {
        let (offset, first) = (place.rem_euclid(IVec2::splat(REGION_SIDE)), file.len() / 4096);
        file.extend((bytes.len() as u32 + 1).to_be_bytes().into_iter().chain([kind]).chain(bytes));
        file.resize(file.len().next_multiple_of(4096), 0);
        let (at, entry) = (
            4 * (offset.y * REGION_SIDE + offset.x) as usize,
            first << 8 | (file.len() / 4096 - first).min(255),
        );
        file[at..at + 4].copy_from_slice(&(entry as u32).to_be_bytes());
        file[at + 4096..at + 4100].copy_from_slice(&time.to_be_bytes());
    }
    file
}
