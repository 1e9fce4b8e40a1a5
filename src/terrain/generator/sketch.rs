//! The cells that a site changes, while it is being planned.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::LazyLock;

use glam::{DVec3, IVec2, IVec3, Vec3Swizzles};

use super::parts::{Part, Solid};
use super::site::Site;
use super::{Survey, Terrain};
use crate::cells::Area;
use crate::cells::marker::Marker;
use crate::cells::{AIR, BlockId, CHUNK_HEIGHT, blocks};

/// Marks a cell that stays as the land has it.
const WILD: BlockId = BlockId::MAX;

/// The id of a standard block. Sites ask for tens of thousands.
pub fn block(name: &str) -> BlockId {
    static IDS: LazyLock<HashMap<&str, BlockId>> =
        LazyLock::new(|| blocks::standard().iter().map(|block| &*block.name).zip(0..).collect());
    IDS.get(name).copied().unwrap_or_else(|| blocks::id(name))
}

pub struct Sketch<'a> {
    pub survey: Survey<'a>,
    pub clearing: HashSet<IVec2>,
    pub markers: Vec<Marker>,
    /// The site's cell of its grid. What lies outside is dropped.
    bounds: Area,
    tops: HashMap<IVec2, i32>,
    columns: BTreeMap<[i32; 2], Box<[BlockId; CHUNK_HEIGHT as usize]>>,
}

impl<'a> Sketch<'a> {
    pub fn new(terrain: &'a Terrain, cell: IVec2, side: i32) -> Self {
        Self {
            survey: Survey::new(terrain, 1),
            clearing: HashSet::new(),
            markers: Vec::new(),
            bounds: Area { min: cell * side, max: (cell + 1) * side },
            tops: HashMap::new(),
            columns: BTreeMap::new(),
        }
    }

    /// The height of the lowest cell above the bare land.
    pub fn top(&mut self, at: IVec2) -> i32 {
        *self.tops.entry(at).or_insert_with(|| self.survey.ground(at).top())
    }

    /// The block that the sketch has put in `cell`, if it has.
    pub fn get(&self, cell: IVec3) -> Option<BlockId> {
        let column = self.columns.get(&cell.xz().to_array())?;
        column.get(usize::try_from(cell.y).ok()?).copied().filter(|&block| block != WILD)
    }

    pub fn is_air(&mut self, cell: IVec3) -> bool {
        self.get(cell).map_or_else(|| cell.y >= self.top(cell.xz()), |block| block == AIR)
    }

    /// The lowest and the highest layer of the world stay as they are.
    pub fn set(&mut self, cell: IVec3, block: BlockId) {
        if self.bounds.contains(cell.xz()) && (1..CHUNK_HEIGHT - 1).contains(&cell.y) {
            let column = self.columns.entry(cell.xz().to_array());
            column.or_insert_with(|| Box::new([WILD; _]))[cell.y as usize] = block;
        }
    }

    /// Sets `cell` only if it is air.
    pub fn fill_in(&mut self, cell: IVec3, block: BlockId) {
        if self.is_air(cell) {
            self.set(cell, block);
        }
    }

    pub fn draw(&mut self, part: Part) {
        for at in part.area().columns() {
            for cell in part.span(at).map(|y| at.extend(y).xzy()) {
                if part.solid == Solid::Box || self.is_air(cell) {
                    self.set(cell, part.block);
                }
            }
        }
    }

    /// The columns in which anything has been set.
    pub fn columns(&self) -> Vec<IVec2> {
        self.columns.keys().map(|&at| at.into()).collect()
    }

    /// Every cell that has been set, column by column from the bottom up.
    pub fn cells(&self) -> Vec<(IVec3, BlockId)> {
        let cells = self.columns.iter().flat_map(|(&[x, z], column)| {
            (0..).zip(column.iter()).map(move |(y, &block)| (IVec3::new(x, y, z), block))
        });
        cells.filter(|&(_, block)| block != WILD).collect()
    }

    /// Makes a part of each run of a column.
    pub fn finish(mut self, view: [DVec3; 2]) -> Site {
        let mut parts = Vec::new();
        for (&[x, z], column) in &self.columns {
            let (first, mut y) = (parts.len(), 0);
            for run in column.chunk_by(|one, next| one == next) {
                let size = [1, run.len() as i32, 1];
                if run[0] != WILD {
                    parts.push(Part::new(Solid::Box, IVec3::new(x, y, z), size, run[0]));
                }
                y += size[1];
            }
            // From the top down, so that the far view finds the floor of a hole.
            parts[first..].reverse();
        }
        let bounds = self.bounds;
        self.clearing.retain(|&at| bounds.contains(at));
        let used = self.columns().into_iter().chain(self.clearing.iter().copied());
        let nowhere = Area { min: bounds.max, max: bounds.min };
        let area =
            used.fold(nowhere, |all, at| Area { min: all.min.min(at), max: all.max.max(at + 1) });
        Site { area, parts, clearing: self.clearing, markers: self.markers, view }
    }
}
