//! The terrain as a height field, for distances at which chunks cost too much.

use glam::IVec2;

use super::cover::{Cover, Habitat};
use super::parts::{Part, Solid};
use super::{Survey, plants};
use crate::cells::Area;
use crate::cells::{AIR, BlockId, Top, blocks};

/// The mean height of the top of a crown above the ground.
const CANOPY_HEIGHT: f32 = 11.0;

impl Survey<'_> {
    /// The tops at the centres of a square of texels, each as wide as the survey's spacing.
    ///
    /// Texels smaller than a tree agree exactly with the voxels. One the size of a tree's cell
    /// shows that cell's tree, and a larger one the mean of its trees.
    pub fn tops(&mut self, corner: IVec2, side: i32) -> Vec<Top> {
        let colours: Vec<_> =
            blocks::standard().iter().map(|block| block.mean_top_colour()).collect();
        let is_foliage = |block: BlockId| blocks::standard()[usize::from(block)].cutout;
        let top = |height: i32, block: BlockId| Top {
            height: height as f32,
            colour: colours[usize::from(block)],
            canopy: f32::from(is_foliage(block)),
        };
        let (terrain, spacing) = (self.terrain, self.spacing);
        let first = corner + spacing / 2;
        let texels = Area { min: IVec2::ZERO, max: IVec2::splat(side) };
        let covers = self.covers(first, side);
        let mut tops: Vec<_> = covers.iter().map(|cover| top(cover.top, cover.surface)).collect();

        if spacing < plants::CELL {
            for part in self.parts(corner, corner + side * spacing) {
                let Area { min, max } = part.area();
                let under = Area { min: min - first + spacing - 1, max: max - first };
                for texel in under.cells(spacing).shared_with(texels).columns() {
                    let (span, seen) = (
                        part.span(first + texel * spacing),
                        &mut tops[(texel.y * side + texel.x) as usize],
                    );
                    let (start, end) = (span.start as f32, span.end as f32);
                    if part.block == AIR {
                        seen.height =
                            if end >= seen.height { seen.height.min(start) } else { seen.height };
                    } else if start < end
                        && (end > seen.height || end == seen.height && part.solid == Solid::Box)
                    {
                        *seen = top(span.end, part.block);
                    }
                }
            }
            return tops;
        }

        let mut parts: Vec<Part> = Vec::new();
        for ((texel, cover), seen) in texels.columns().zip(&covers).zip(&mut tops) {
            let at = first + texel * spacing;
            if spacing == plants::CELL {
                terrain.sow(at.div_euclid(IVec2::splat(spacing)), cover, &mut parts);
                let crowns = parts.drain(..).filter(|part| is_foliage(part.block));
                let highest = crowns.max_by_key(|part| part.max.y);
                if let Some(crown) = highest.filter(|crown| crown.max.y > cover.top + 5) {
                    *seen = top(crown.max.y - 3, crown.block);
                }
            } else if let Cover { habitat: Habitat::Fertile, biome, .. } = cover {
                let chance = terrain.tree_chance(at, biome);
                for tree in biome.trees.iter().filter(|tree| is_foliage(tree.crown)) {
                    let share = tree.share * chance;
                    let [crown, ground] =
                        [tree.crown, cover.surface].map(|block| colours[usize::from(block)]);
                    seen.height += share * CANOPY_HEIGHT;
                    seen.colour += share * (crown - ground);
                    seen.canopy += share;
                }
            }
        }
        tops
    }
}
