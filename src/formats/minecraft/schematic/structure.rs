//! The game's own structure files, which list their blocks.

use std::collections::BTreeMap;

use fastnbt::{IntArray, Value};
use glam::IVec3;
use serde::Deserialize;

use super::grid::{Build, Grid};
use super::skim::Skimmed;
use crate::cells::State;
use crate::formats::minecraft::nbt::Cause;
use crate::formats::minecraft::runs::Runs;
use crate::formats::minecraft::states::{Spelling, air, is_air, not_in_palette, qualified};
use crate::formats::minecraft::tag::Tags;

#[derive(Deserialize)]
struct Structure {
    size: Vec<i32>,
    palette: Option<Vec<Spelling>>,
    #[serde(default)]
    palettes: Vec<Vec<Spelling>>,
    blocks: Vec<Placed>,
    #[serde(default)]
    entities: Tags,
    #[serde(rename = "DataVersion")]
    version: Option<i32>,
}

#[derive(Deserialize)]
struct Placed {
    pos: Vec<i32>,
    state: u16,
    nbt: Option<Box<Value>>,
}

fn triple(numbers: &[i32]) -> Result<IVec3, Cause> {
    let triple = <[i32; 3]>::try_from(numbers).map(IVec3::from);
    triple.map_err(|_| format!("it has a size or a place of {} numbers", numbers.len()))
}

pub fn read(skimmed: &Skimmed) -> Result<Build, Cause> {
    let (file, mut build) = (skimmed.parse::<Structure>()?, Build::new());
    // The game always writes one, so a file without is some tool's, and of today.
    let (size, version) = (triple(&file.size)?, file.version.unwrap_or(i32::MAX));
    build.reserve(size)?;
    let mut grid = Grid { corner: IVec3::ZERO, size, cells: Runs::default() };
    let (mut placed, mut block_entities) = (BTreeMap::new(), Tags::default());
    let palette = file.palette.or(file.palettes.into_iter().next()).unwrap_or_default();
    let numbers = palette.into_iter().map(|entry| build.number(entry.state(version)));
    let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
    for Placed { pos, state, nbt } in file.blocks {
        let place = triple(&pos)?;
        let index = grid
            .index(place)
            .ok_or_else(|| format!("it has a block at {place}, outside its size of {size}"))?;
        let mut last = None;
        if let Some(Value::Compound(mut data)) = nbt.map(|it| *it) {
            last = data.remove("final_state");
            data.insert("Pos".to_owned(), Value::IntArray(IntArray::new(pos)));
            block_entities.push(&Value::Compound(data));
        }
        let number = match last.as_ref().and_then(Value::as_str) {
            Some(last) => build.number(left_by_jigsaw(last))?,
            None => *numbers.get(usize::from(state)).ok_or_else(|| not_in_palette(state))?,
        };
        placed.insert(index, number);
    }
    let mut next = 0;
    for (index, number) in placed {
        grid.cells.push(0, index - next);
        grid.cells.push(number, 1);
        next = index + 1;
    }
    build.grids.push(grid);
    build.decorate(&block_entities, version);
    let mut entities = file.entities;
    for entry in entities.kept.iter_mut().filter(|entry| entry["nbt"].is_object()) {
        entry["nbt"]["Pos"] = entry["pos"].take();
        *entry = entry["nbt"].take();
    }
    build.populate(&entities, &[IVec3::ZERO], version);
    Ok(build)
}

/// A jigsaw counts as a voxel even if it leaves air.
fn left_by_jigsaw(last: &str) -> State {
    let last = Some(qualified(State::parse(last)))
        .filter(|it| it.name != "minecraft:")
        .unwrap_or_else(air);
    if is_air(&last) { State::parse("minecraft:barrier") } else { last }.with("jigsaw", true)
}
