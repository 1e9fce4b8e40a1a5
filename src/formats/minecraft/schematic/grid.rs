//! A schematic before its states have looks: boxes of cells that index one palette.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use glam::IVec3;

use crate::cells::{Region, State};
use crate::formats::minecraft::entity::Crowd;
use crate::formats::minecraft::nbt::{Cause, past_limit};
use crate::formats::minecraft::runs::Runs;
use crate::formats::minecraft::states::{air, check_length, is_air, not_in_palette};
use crate::formats::minecraft::tag::{self, Tags};
use crate::formats::minecraft::{block_entity, limits};

/// An entity that lies further outside its box is left out.
const ENTITY_MARGIN: i32 = 4;

pub struct Grid {
    pub corner: IVec3,
    pub size: IVec3,
    /// X changes fastest, then Z.
    pub cells: Runs<u16>,
}

impl Grid {
    pub fn offset(&self, index: usize) -> IVec3 {
        let size = self.size.as_usizevec3();
        IVec3::from(
            [index % size.x, index / (size.x * size.z), index / size.x % size.z]
                .map(|it| it as i32),
        )
    }

    pub fn index(&self, offset: IVec3) -> Option<usize> {
        let (at, size) = (offset.as_usizevec3(), self.size.as_usizevec3());
        at.cmplt(size).all().then(|| (at.y * size.z + at.z) * size.x + at.x)
    }

    /// Each run of cells as its indices and its number.
    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, u16)> {
        self.cells.iter().scan(0, |end, (number, count)| {
            *end += count;
            Some((*end - count..*end, number))
        })
    }
}

pub struct Build {
    /// The first is air, and no other is.
    pub palette: Vec<State>,
    /// Where they overlap, the later block wins.
    pub grids: Vec<Grid>,
    pub crowd: Crowd,
    pub warnings: Vec<String>,
    numbers: HashMap<State, u16>,
    decorated: usize,
    cells: u64,
    blocks: usize,
}

impl Build {
    pub fn new() -> Self {
        Self {
            palette: vec![air()],
            grids: Vec::new(),
            crowd: Crowd::default(),
            warnings: Vec::new(),
            numbers: HashMap::new(),
            decorated: 0,
            cells: 0,
            blocks: 0,
        }
    }

    pub fn number(&mut self, state: State) -> Result<u16, Cause> {
        if is_air(&state) {
            return Ok(0);
        } else if let Some(&number) = self.numbers.get(&state) {
            return Ok(number);
        } else if self.palette.len() > limits::PALETTE {
            return Err(past_limit(limits::PALETTE, "block states"));
        }
        check_length(&state.to_string())?;
        Ok(self.admit(state))
    }

    fn admit(&mut self, state: State) -> u16 {
        self.numbers.insert(state.clone(), self.palette.len() as u16);
        self.palette.push(state);
        self.palette.len() as u16 - 1
    }

    /// Gives the cells of the last box the data of their block entities, which count from its
    /// lowest corner.
    pub fn decorate(&mut self, block_entities: &Tags, version: i32) {
        let Some(mut grid) = self.grids.pop() else { return };
        let mut changed = BTreeMap::new();
        for tag in &block_entities.kept {
            let Some(index) = tag::cell(tag).and_then(|cell| grid.index(cell)) else { continue };
            let plain = &self.palette[usize::from(grid.cells.get(index).unwrap_or(0))];
            let Some(state) = block_entity::decorated(plain, tag, version) else { continue };
            if let Some(&number) = self.numbers.get(&state) {
                changed.insert(index, number);
            } else if self.decorated < limits::DECORATED_STATES
                && self.palette.len() <= limits::PALETTE
            {
                self.decorated += 1;
                changed.insert(index, self.admit(state));
            } else if !self.warnings.contains(&block_entity::too_many()) {
                self.warnings.push(block_entity::too_many());
            }
        }
        if !changed.is_empty() {
            grid.cells = grid.cells.with(changed);
        }
        self.grids.push(grid);
    }

    /// Takes the entities of the last box. Programs disagree on where their places count from, so
    /// it takes the first of `origins` that puts the most of them into the box.
    pub fn populate(&mut self, entities: &Tags, origins: &[IVec3], version: i32) {
        let Some(grid) = self.grids.last() else { return };
        let around = Region::sized(grid.corner, grid.size).grown(IVec3::splat(ENTITY_MARGIN));
        let crowds = origins.iter().rev().map(|origin| {
            let mut crowd = Crowd::default();
            crowd.add(entities, *origin, version, limits::BUILD_ENTITIES - self.crowd.all.len());
            let count = crowd.all.len();
            crowd.all.retain(|it| around.contains(it.position.floor().as_ivec3()));
            (count - crowd.all.len(), crowd)
        });
        let Some((strays, best)) = crowds.max_by_key(|(_, crowd)| crowd.all.len()) else { return };
        self.crowd.all.extend(best.all);
        self.crowd.left_out += best.left_out + strays;
    }

    /// Counts a box before it is made.
    pub fn reserve(&mut self, size: IVec3) -> Result<(), Cause> {
        if size.min_element() < 0 {
            return Err(format!("it has a size of {size}"));
        }
        let cells = size.to_array().map(|side| side as u128).iter().product::<u128>();
        if u128::from(self.cells) + cells > u128::from(limits::CELLS) {
            return Err(format!("{}, with a box of {size}", past_limit(limits::CELLS, "cells")));
        }
        self.cells += cells as u64;
        Ok(())
    }

    /// Takes a box that has been reserved. `runs` index a palette of its own, and may go on beyond
    /// its cells. They are gone through twice, so that no memory is spent on a box that is refused.
    pub fn add(
        &mut self,
        [corner, size]: [IVec3; 2],
        palette: Vec<Option<State>>,
        runs: impl Iterator<Item = (u16, usize)> + Clone,
    ) -> Result<(), Cause> {
        let numbers = palette.into_iter().map(|state| state.map(|it| self.number(it)).transpose());
        let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
        let count = if size.min_element() == 0 { 0 } else { size.as_usizevec3().element_product() };
        let numbered = runs.scan(count, |left, (index, count)| {
            let count = count.min(Some(*left).filter(|left| *left > 0)?);
            *left -= count;
            let number = numbers.get(usize::from(index)).copied().flatten();
            Some(number.map(|number| (number, count)).ok_or(index))
        });
        let mut present = 0;
        numbered.clone().try_for_each(|run| {
            let (number, count) = run.map_err(not_in_palette)?;
            (present, self.blocks) =
                (present + count, self.blocks + if number == 0 { 0 } else { count });
            if self.blocks > limits::BLOCKS {
                Err(past_limit(limits::BLOCKS, "blocks"))
            } else {
                Ok(())
            }
        })?;
        if present < count {
            return Err(format!("it has {present} of its {count} cells"));
        }
        let mut cells = Runs::default();
        numbered.flatten().for_each(|(number, count)| cells.push(number, count));
        self.grids.push(Grid { corner, size, cells });
        Ok(())
    }

    /// All cells that are not air, with their numbers in the palette.
    pub fn voxels(&self) -> impl Iterator<Item = (IVec3, u16)> {
        self.grids.iter().flat_map(|grid| {
            grid.runs().filter(|(_, number)| *number != 0).flat_map(move |(indices, number)| {
                indices.map(move |index| (grid.corner + grid.offset(index), number))
            })
        })
    }
}
