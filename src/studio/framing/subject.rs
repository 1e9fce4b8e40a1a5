//! A coarse copy of a model, small enough to be looked at from many sides.

use glam::{DVec3, IVec3, Vec3};

use crate::cells::{AIR, Block, BlockId, Region, Surface};
use crate::scene::collision::{self, Hit};

/// The most cells along a side.
const SIDE: i64 = 96;

pub struct Subject {
    pub(super) bounds: Region,
    /// The blocks along the side of a cell.
    step: i64,
    pub(super) size: IVec3,
    cells: Vec<BlockId>,
    /// For each column of cells, the box of all that it holds.
    columns: Vec<Option<Region>>,
    /// By block, about as the eye sees them; `None` for what it sees through.
    colours: Vec<Option<Vec3>>,
}

impl Subject {
    /// Nothing yet, within `bounds`.
    pub fn new(bounds: Region, blocks: &[Block]) -> Self {
        let step = (bounds.size().max_element() + SIDE - 1) / SIDE;
        let size = ((bounds.size() + step - 1) / step).as_ivec3();
        let colour = |block: &Block| {
            (block.surface != Surface::Glass).then(|| block.mean_top_colour().powf(1.0 / 2.2))
        };
        Self {
            bounds,
            step,
            size,
            cells: vec![AIR; size.element_product() as usize],
            columns: vec![None; (size.x * size.z) as usize],
            colours: blocks.iter().map(colour).collect(),
        }
    }

    pub fn add_voxel(&mut self, voxel: IVec3, block: BlockId) {
        let index = self.make_room(voxel);
        if self.colours.get(usize::from(block)).is_some_and(Option::is_some) {
            self.cells[index] = block;
        }
    }

    /// Keeps `region` in the frame, without making it something to look at.
    pub fn add_room(&mut self, Region { min, max }: Region) {
        for high in Region::between([0; 3], [1; 3]).cells() {
            self.make_room(IVec3::select(high.cmpeq(IVec3::ONE), max, min));
        }
    }

    pub(super) fn middle(&self) -> DVec3 {
        self.bounds.min.as_dvec3() + self.bounds.size().as_dvec3() / 2.0
    }

    /// Points, counted from the middle, whose convex hull holds everything.
    pub(super) fn outline(&self) -> Vec<DVec3> {
        let whole = self.columns.iter().all(Option::is_none).then_some(self.bounds);
        let corners = |region: Region| {
            let (low, size) = (region.min.as_dvec3() - self.middle(), region.size().as_dvec3());
            Region::between([0; 3], [1; 3]).cells().map(move |high| low + size * high.as_dvec3())
        };
        self.columns.iter().flatten().copied().chain(whole).flat_map(corners).collect()
    }

    /// What a line through `point`, in cells, meets first, and its colour.
    pub(super) fn look(&self, point: DVec3, direction: DVec3) -> Option<(Hit, Vec3)> {
        let [low, high] = [DVec3::ZERO, self.size.into()].map(|wall| (wall - point) / direction);
        let (enter, leave) = (low.min(high).max_element() - 0.01, low.max(high).min_element());
        let all = Region::sized(IVec3::ZERO, self.size);
        let is_solid = |cell| all.contains(cell) && self.cells[self.index(cell)] != AIR;
        let hit = collision::cast(point + direction * enter, direction, leave - enter, is_solid)?;
        Some((hit, self.colours[usize::from(self.cells[self.index(hit.cell)])]?))
    }

    /// Returns the index of the voxel's cell.
    fn make_room(&mut self, voxel: IVec3) -> usize {
        let cell = ((voxel.as_i64vec3() - self.bounds.min.as_i64vec3()) / self.step).as_ivec3();
        let index = self.index(cell.with_y(0));
        let column = self.columns[index].get_or_insert(Region { min: voxel, max: voxel });
        *column = Region { min: column.min.min(voxel), max: column.max.max(voxel) };
        self.index(cell)
    }

    fn index(&self, cell: IVec3) -> usize {
        ((cell.y * self.size.z + cell.z) * self.size.x + cell.x) as usize
    }
}
