//! The schematics of MCEdit, WorldEdit and Schematica, with numeric ids.

use std::collections::HashMap;

use glam::IVec3;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::grid::Build;
use super::skim::{ArrayNumber, Skimmed};
use super::sponge;
use crate::cells::State;
use crate::formats::minecraft::limits::OFFSET;
use crate::formats::minecraft::nbt::Cause;
use crate::formats::minecraft::numeric;
use crate::formats::minecraft::runs::Runs;
use crate::formats::minecraft::tag::Tags;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Schematic {
    width: i32,
    height: i32,
    length: i32,
    blocks: ArrayNumber,
    data: Option<ArrayNumber>,
    add_blocks: Option<ArrayNumber>,
    #[serde(default)]
    tile_entities: Tags,
    #[serde(default)]
    entities: Tags,
    /// Only WorldEdit writes these. Its entities count from the world's origin.
    #[serde(default, rename = "WEOriginX")]
    x: i32,
    #[serde(default, rename = "WEOriginY")]
    y: i32,
    #[serde(default, rename = "WEOriginZ")]
    z: i32,
    /// Only Schematica writes these.
    schematica_mapping: Option<HashMap<String, i32>>,
    icon: Option<IgnoredAny>,
}

pub fn read(skimmed: &Skimmed) -> Result<Build, Cause> {
    let (file, mut build) = (skimmed.parse::<Schematic>()?, Build::new());
    let size = sponge::size([file.width, file.height, file.length]);
    build.reserve(size)?;
    let or_zeros = |number: &Option<ArrayNumber>| {
        let array = number.as_ref().map(|it| skimmed.array(it)).transpose()?;
        let bytes = array.map(|it| it.bytes()).into_iter().flatten();
        Ok::<_, Cause>(bytes.chain([(0, usize::MAX / 2)]))
    };
    let is_high_first = file.schematica_mapping.is_some() || file.icon.is_some();
    let shifts = if is_high_first { [4, 0] } else { [0, 4] };
    let highs = or_zeros(&file.add_blocks)?.flat_map(move |(byte, count)| {
        let halves = shifts.map(|shift| byte >> shift & 15);
        let (runs, each) = if halves[0] == halves[1] { (1, 2 * count) } else { (2 * count, 1) };
        (0..runs).map(move |at| (halves[at % 2], each))
    });
    let ids = side_by_side(skimmed.array(&file.blocks)?.bytes(), highs);
    let cells = side_by_side(ids, or_zeros(&file.data)?).map(|(((low, high), data), count)| {
        (u16::from_be_bytes([high, low]) << 4 | u16::from(data & 15), count)
    });

    // Of several names for one id, the first in the alphabet comes last, and so stays.
    let mut names = Vec::from_iter(file.schematica_mapping.unwrap_or_default());
    names.retain(|(name, _)| !name.starts_with("minecraft:"));
    names.sort_unstable_by(|a, b| b.0.cmp(&a.0));
    let names: HashMap<_, _> = names.into_iter().map(|(name, id)| (id, name)).collect();
    let modded = |id: u16| names.get(&i32::from(id)).map(|name| State::parse(name));
    let mut palette = vec![None; 1 << 16];
    for (cell, _) in cells.clone() {
        let state = || modded(cell >> 4).unwrap_or_else(|| numeric::state(cell >> 4, cell as u8));
        palette[usize::from(cell)].get_or_insert_with(state);
    }
    build.add([IVec3::ZERO, size], palette, cells)?;
    connect(&mut build)?;
    build.decorate(&file.tile_entities, 0);
    let origin =
        IVec3::new(file.x, file.y, file.z).clamp(IVec3::splat(-OFFSET), IVec3::splat(OFFSET));
    build.populate(&file.entities, &[-origin, IVec3::ZERO], 0);
    Ok(build)
}

/// Two lists of runs as one, which ends with the shorter.
fn side_by_side<A: Copy, B: Copy>(
    mut first: impl Iterator<Item = (A, usize)> + Clone,
    mut second: impl Iterator<Item = (B, usize)> + Clone,
) -> impl Iterator<Item = ((A, B), usize)> + Clone {
    let (mut rest_of_first, mut rest_of_second) = (None, None);
    std::iter::from_fn(move || {
        let (a, a_count) = rest_of_first.or_else(|| first.next())?;
        let (b, b_count) = rest_of_second.or_else(|| second.next())?;
        let count = a_count.min(b_count);
        rest_of_first = (a_count > count).then(|| (a, a_count - count));
        rest_of_second = (b_count > count).then(|| (b, b_count - count));
        Some(((a, b), count))
    })
}

fn connect(build: &mut Build) -> Result<(), Cause> {
    let (mut grid, plain) = (build.grids.remove(0), build.palette.clone());
    let depends: Vec<_> = plain.iter().map(numeric::depends_on_neighbours).collect();
    let mut connected = Runs::default();
    for (indices, number) in grid.runs() {
        if !depends[usize::from(number)] {
            connected.push(number, indices.len());
            continue;
        }
        for index in indices {
            let beside = |step: IVec3| {
                let next = grid.index(grid.offset(index) + step).and_then(|at| grid.cells.get(at));
                &plain[usize::from(next.unwrap_or(0))]
            };
            connected
                .push(build.number(numeric::connected(&plain[usize::from(number)], beside))?, 1);
        }
    }
    grid.cells = connected;
    build.grids.push(grid);
    Ok(())
}
