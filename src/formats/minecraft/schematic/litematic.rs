//! Litematica's schematics, which have any number of boxes.

use std::collections::BTreeMap;

use glam::IVec3;
use serde::Deserialize;

use super::grid::Build;
use super::skim::{Array, ArrayNumber, Skimmed};
use crate::formats::minecraft::limits;
use crate::formats::minecraft::nbt::{Cause, past_limit};
use crate::formats::minecraft::states::{Spelling, bits_for};
use crate::formats::minecraft::tag::Tags;

#[derive(Deserialize)]
struct Litematic {
    #[serde(rename = "Regions")]
    regions: BTreeMap<String, Area>,
    #[serde(default, rename = "MinecraftDataVersion")]
    version: i32,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Area {
    position: Triple,
    size: Triple,
    block_state_palette: Vec<Spelling>,
    block_states: ArrayNumber,
    #[serde(default)]
    tile_entities: Tags,
    #[serde(default)]
    entities: Tags,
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

pub fn read(skimmed: &Skimmed) -> Result<Build, Cause> {
    let (Litematic { regions: areas, version }, mut build) = (skimmed.parse()?, Build::new());
    areas.values().try_for_each(|area| build.reserve(area.size.within_limit()?.abs()))?;
    for (name, area) in areas {
        let size = area.size.within_limit()?;
        // Along a negative side the box ends at its position, but its cells still ascend.
        let corner = area.position.within_limit()? + (size + 1).min(IVec3::ZERO);
        let bits = bits_for(area.block_state_palette.len()).max(2) as usize;
        let cells = indices(skimmed.array(&area.block_states)?, bits);
        let palette = area.block_state_palette.into_iter().map(|entry| Some(entry.state(version)));
        build.add([corner, size.abs()], palette.collect(), cells).map_err(|cause| {
            format!("in its region {:?}: {cause}", crate::settings::shorten(&name))
        })?;
        build.decorate(&area.tile_entities, version);
        build.populate(&area.entities, &[area.position.within_limit()?], version);
    }
    Ok(build)
}

/// Runs of numbers of `bits` each, which follow each other without a gap.
fn indices(data: &Array, bits: usize) -> impl Iterator<Item = (u16, usize)> + Clone {
    let (mut bytes, mut run, mut held, mut held_bits) = (data.bytes(), (0, 0), 0_u32, 0);
    std::iter::from_fn(move || {
        while held_bits < bits {
            if run.1 == 0 {
                run = bytes.next()?;
            }
            // Air is all zeros, and is passed over in one step.
            let count = if (held, run.0) == (0, 0) { run.1 } else { 1 };
            (held, held_bits) = (held | u32::from(run.0) << held_bits, held_bits + 8 * count);
            run.1 -= count;
        }
        let (index, count) =
            (held & ((1 << bits) - 1), if held == 0 { held_bits / bits } else { 1 });
        (held, held_bits) = (held >> bits, held_bits - count * bits);
        Some((index as u16, count))
    })
}
