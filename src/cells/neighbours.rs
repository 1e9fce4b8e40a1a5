//! What a cell holds once its place and its neighbours are known.

use glam::{DVec3, IVec3};

use super::block::{AIR, Block, BlockId};
use super::form::{Facet, Patch, side_normal};
use super::paint::Surface;

/// To a swimmer, all deeper water is the same.
const DEEPEST: i32 = 8;

/// A block table, and a function from a cell to its id.
pub struct Neighbourhood<'a, F> {
    pub blocks: &'a [Block],
    pub id_at: F,
}

impl<'a, F: FnMut(IVec3) -> BlockId> Neighbourhood<'a, F> {
    /// `None` for air.
    fn block(&mut self, cell: IVec3) -> Option<&'a Block> {
        let id = (self.id_at)(cell);
        self.blocks.get(usize::from(id)).filter(|_| id != AIR)
    }

    pub fn is_cube(&mut self, cell: IVec3) -> bool {
        self.block(cell).is_some_and(Block::is_cube)
    }

    fn beside(&mut self, cell: IVec3, side: u8) -> Option<&'a Block> {
        self.block(cell.wrapping_add(side_normal(side).as_ivec3()))
    }

    /// Fences, walls and panes reach out to each other, and to whole sides of blocks.
    fn joins(&mut self, cell: IVec3, side: u8) -> bool {
        self.beside(cell, side).is_some_and(|next| {
            next.form.as_ref().is_some_and(|form| form.has_joints)
                || cover(next, side ^ 1, true) == Patch::WHOLE
        })
    }

    /// The facets that a cell has, with their numbers in its form.
    pub fn facets(&mut self, cell: IVec3) -> Vec<(u16, &'a Facet)> {
        let Some(form) = self.block(cell).and_then(|block| block.form.as_deref()) else {
            return Vec::new();
        };
        let mut joins = |side| self.joins(cell, side);
        (0..).zip(&form.facets).filter(|(_, it)| it.presence.holds(cell, &mut joins)).collect()
    }

    /// Whether a neighbour covers that facet of the cell.
    pub fn hides(&mut self, cell: IVec3, facet: &Facet) -> bool {
        facet.hidden_by.is_some_and(|(side, patch)| {
            let is_joint = facet.is_glazing() && facet.presence.joint == Some((side, true));
            let covers = |next| cover(next, side ^ 1, facet.is_glazing()).covers(patch);
            is_joint || self.beside(cell, side).is_some_and(covers)
        })
    }

    /// The height of the surface of the water that a point is in.
    pub fn water_over(&mut self, point: DVec3) -> Option<f64> {
        let (cell, mut top) = (point.floor().as_ivec3(), None);
        for above in (0..DEEPEST).map(|up| cell.saturating_add(IVec3::Y * up)) {
            let Some(block) = self.block(above).filter(|block| block.water > 0) else { break };
            top = Some(f64::from(above.y) + f64::from(block.water) / 16.0);
        }
        top.filter(|top| *top > point.y)
    }

    /// What stops a body in the cell, as lowest and highest corners in the world.
    pub fn boxes(&mut self, cell: IVec3) -> Vec<[DVec3; 2]> {
        let corner = cell.as_dvec3();
        let Some(block) = self.block(cell) else { return Vec::new() };
        let Some(form) = &block.form else { return vec![[corner, corner + 1.0]] };
        let mut joins = |side| self.joins(cell, side);
        let present = form.boxes.iter().filter(|(_, presence)| presence.holds(cell, &mut joins));
        present.map(|(corners, _)| corners.map(|at| corner + at.as_dvec3())).collect()
    }
}

/// What of a side a block makes opaque, or with `or_glazed` also glass.
fn cover(block: &Block, side: u8, or_glazed: bool) -> Patch {
    let is_glass = matches!(block.surface, Surface::Glass | Surface::Bubble);
    match block.form.as_ref().filter(|form| !form.is_cube) {
        Some(form) => {
            let side = usize::from(side);
            form.opaque[side] | if or_glazed { form.glazed[side] } else { Patch::NONE }
        }
        None if block.cutout || is_glass && !or_glazed => Patch::NONE,
        None => Patch::WHOLE,
    }
}
