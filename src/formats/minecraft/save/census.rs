//! The figures of a whole dimension, which take a look at every chunk.

use std::collections::{BTreeMap, BTreeSet};

use glam::{IVec2, IVec3};
use rayon::prelude::*;

use super::column::{Column, Progress, SIDE};
use super::store::Store;
use crate::cells::Region;

/// All but `stored` is about finished chunks alone.
#[derive(Default)]
pub struct Census {
    pub stored: usize,
    pub finished: usize,
    pub versions: BTreeSet<i32>,
    /// The cells of each block but air.
    pub blocks: BTreeMap<String, u64>,
    pub bounds: Option<Region>,
    /// The chunks that hold their entities themselves, as before version 1.17.
    pub crowded: Vec<IVec2>,
}

impl Census {
    pub fn of(store: &Store) -> Self {
        store
            .regions()
            .into_par_iter()
            .map(|region| Self::of_region(store, region))
            .reduce(Self::default, Self::joined)
    }

    fn of_region(store: &Store, region: IVec2) -> Self {
        let mut census = Self::default();
        let Some(mut file) = store.open(region) else { return census };
        for (chunk, _) in file.chunks() {
            census.stored += 1;
            let Some(column) = store.read(&mut file, chunk) else { continue };
            census.versions.extend(column.version);
            census.crowded.extend((!column.crowd.all.is_empty()).then_some(chunk));
            if column.progress == Progress::Finished {
                census.add(chunk, &column);
            }
        }
        census
    }

    fn add(&mut self, chunk: IVec2, column: &Column) {
        self.finished += 1;
        for section in &column.sections {
            let counted = section.palette.iter().zip(section.counts());
            for (kind, count) in counted.filter(|(kind, count)| !kind.is_air && *count > 0) {
                *self.blocks.entry(kind.state.name.clone()).or_default() += count;
            }
            let corner = IVec3::new(chunk.x, section.y, chunk.y) * SIDE;
            let cube = Region::sized(corner, IVec3::splat(SIDE));
            // Most sections lie within the bounds so far, and cannot widen them.
            if self.bounds.and_then(|bounds| bounds.shared_with(cube)) != Some(cube) {
                let is_block = |cell: &IVec3| !section.palette[section.index(cell - corner)].is_air;
                self.enclose(Region::enclosing(cube.cells().filter(is_block)));
            }
        }
    }

    fn enclose(&mut self, more: Option<Region>) {
        self.bounds =
            Region::enclosing(self.bounds.into_iter().chain(more).flat_map(|it| [it.min, it.max]));
    }

    fn joined(mut self, other: Self) -> Self {
        (self.stored, self.finished) = (self.stored + other.stored, self.finished + other.finished);
        self.versions.extend(other.versions);
        self.crowded.extend(other.crowded);
        other
            .blocks
            .into_iter()
            .for_each(|(name, count)| *self.blocks.entry(name).or_default() += count);
        self.enclose(other.bounds);
        self
    }
}
