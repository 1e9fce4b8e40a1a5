//! Shapes given by signed distance functions, and how they combine with the world.

use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};
use noise::{NoiseFn, Perlin};

use super::Voxels;
use super::distance::DistanceField;
use crate::cells::{AIR, BlockId, Region};
use crate::settings::{BrushOperation, BrushSettings, BrushShape};

/// How far beyond the shape's box an intersection clears, in blocks.
const CLEARANCE: f64 = 2.0;

/// A shape at a place.
pub struct Brush {
    /// Its shape, its size and what it does.
    pub settings: BrushSettings,
    /// The cell in its middle.
    pub centre: IVec3,
    /// Each lays the shape's upright axis along the next axis of the world.
    pub turns: u8,
}

impl Brush {
    /// Half the size of the shape's box, before it is turned.
    pub fn half_size(&self) -> DVec3 {
        let BrushSettings { radius, height, length, tube, .. } = self.settings;
        let shares = match self.settings.shape {
            BrushShape::Sphere => [1.0; 3],
            BrushShape::Torus => [1.0, tube, 1.0],
            BrushShape::Box | BrushShape::Ellipsoid => [1.0, height, length],
        };
        DVec3::from(shares.map(|share| f64::from(share * radius).max(0.5)))
    }

    /// From the shape's axes to the world's.
    pub fn turned(&self, local: DVec3) -> DVec3 {
        (0..self.turns % 3).fold(local, |vector, _| vector.zxy())
    }

    /// The cells that the brush may change.
    pub fn region(&self) -> Region {
        let margin = match self.settings.operation {
            BrushOperation::Blend => self.settings.blend.into(),
            BrushOperation::Intersect => CLEARANCE,
            _ => 0.0,
        };
        let reach = self.turned(self.half_size()) + f64::from(self.settings.noise) + margin;
        Region::around(self.centre, reach.floor().as_ivec3())
    }

    /// From the middle of `cell` to the smooth shape; negative inside.
    fn distance(&self, cell: IVec3) -> f64 {
        let offset = (cell - self.centre).as_dvec3();
        let point = (0..self.turns % 3).fold(offset, |vector, _| vector.yzx());
        let half = self.half_size();
        match self.settings.shape {
            BrushShape::Sphere => point.length() - half.x,
            BrushShape::Box => {
                let beyond = point.abs() - half;
                beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0)
            }
            BrushShape::Torus => {
                DVec2::new(point.xz().length() - (half.x - half.y), point.y).length() - half.y
            }
            BrushShape::Ellipsoid if point == DVec3::ZERO => -half.min_element(),
            // No closed form exists. The level over its gradient is right near the surface.
            BrushShape::Ellipsoid => {
                let level = (point / half).length();
                (level - 1.0) * level / (point / (half * half)).length()
            }
        }
    }

    /// The cells that change, with their new blocks.
    pub(crate) fn changes(&self, block: BlockId, voxels: &mut Voxels) -> Vec<(IVec3, BlockId)> {
        let BrushSettings { operation, noise, noise_size, blend, .. } = self.settings;
        let (region, perlin, fillet) = (self.region(), Perlin::new(0), f64::from(blend));
        let ground = (operation == BrushOperation::Blend)
            .then(|| DistanceField::new(region, blend.ceil() as i32, |at| voxels.is_solid(at)));
        // The noise is fixed in the world, so strokes that overlap agree.
        let roughness = |cell: IVec3| {
            let point = (cell.as_dvec3() + 0.5) / f64::from(noise_size);
            if noise > 0.0 { f64::from(noise) * perlin.get(point.to_array()) } else { 0.0 }
        };
        let change = |cell| {
            let distance = self.distance(cell) + roughness(cell);
            let (is_inside, is_empty) = (distance <= 0.0, voxels.get(cell) == AIR);
            // A quarter circle that touches both surfaces rounds the crease between them.
            let is_in_fillet = |ground: &DistanceField| {
                let depths = fillet - DVec2::new(distance, ground.at(cell) - 0.5);
                depths.min_element() > 0.0 && depths.length() >= fillet
            };
            let new = match operation {
                BrushOperation::Add | BrushOperation::Blend => {
                    let fills = is_inside || ground.as_ref().is_some_and(is_in_fillet);
                    (is_empty && fills).then_some(block)
                }
                BrushOperation::Subtract => (is_inside && !is_empty).then_some(AIR),
                BrushOperation::Intersect => (!is_inside && !is_empty).then_some(AIR),
                BrushOperation::Paint => (is_inside && !is_empty).then_some(block),
            };
            Some((cell, new?))
        };
        region.cells().filter_map(change).collect()
    }
}
