//! Litematica's schematics, which have any number of boxes.

use std::collections::BTreeMap;

use fastnbt::borrow::LongArray;
use glam::IVec3;
use serde::Deserialize;

use super::grid::{Build, Grid};
use crate::world::import::minecraft::{
    limits,
    nbt::{self, Cause, past_limit},
    states::{Spelling, bits_for, unpack_indices},
};

#[derive(Deserialize)]
struct Litematic<'a> {
    #[serde(borrow, rename = "Regions")]
    regions: BTreeMap<String, Area<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Area<'a> {
    position: Triple,
    size: Triple,
    block_state_palette: Vec<Spelling>,
    #[serde(borrow)]
    block_states: LongArray<'a>,
}

#[derive(Deserialize)]
struct Triple {
    x: i32,
    y: i32,
    z: i32,
}

impl Triple {
    fn within_limit(&self) -> Result<IVec3, Cause> {
        let all = [self.x, self.y, self.z];
        let is_near = all.iter().all(|it| it.unsigned_abs() <= limits::OFFSET as u32);
        is_near
            .then_some(all.into())
            .ok_or_else(|| past_limit(limits::OFFSET, "blocks along an axis"))
    }
}

pub fn read(bytes: &[u8]) -> Result<Build, Cause> {
    let (areas, mut build) = (nbt::parse::<Litematic>(bytes)?.regions, Build::new());
    let counts = areas.values().map(|area| build.reserve(area.size.within_limit()?.abs()));
    let counts = counts.collect::<Result<Vec<_>, _>>()?;
    for ((name, area), count) in areas.into_iter().zip(counts) {
        let size = area.size.within_limit()?;
        // Along a negative side the box ends at its position, but its cells still ascend.
        let corner = area.position.within_limit()? + (size + 1).min(IVec3::ZERO);
        let bits = bits_for(area.block_state_palette.len()).max(2);
        let cells = unpack_indices(&Vec::from_iter(area.block_states.iter()), bits, count, true);
        let name = crate::settings::shorten(&name);
        let cells =
            cells.ok_or_else(|| format!("its region {name:?} lacks some of its {count} cells"))?;
        let palette = area.block_state_palette.into_iter().map(|entry| Some(entry.into()));
        build.add(Grid { corner, size: size.abs(), cells }, palette.collect())?;
    }
    Ok(build)
}
