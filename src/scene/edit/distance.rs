//! The distance to the nearest solid cell.

use glam::IVec3;

use crate::cells::Region;

/// Exact within a given reach, for the cells of a region.
pub struct DistanceField {
    region: Region,
    squared: Vec<u16>,
}

impl DistanceField {
    /// The squared distance is a sum over the axes, so its minimum is found one axis at a time.
    pub fn new(region: Region, reach: i32, mut is_solid: impl FnMut(IVec3) -> bool) -> Self {
        let region = region.grown(IVec3::splat(reach));
        let far = (reach + 1).pow(2) as u16;
        let squared = region.cells().map(|cell| if is_solid(cell) { 0 } else { far }).collect();
        let mut field = Self { region, squared };
        // Where a step runs over the end of a row, it spoils only the margin.
        for axis in IVec3::AXES {
            let (stride, before) = (field.index(region.min + axis), field.squared.clone());
            for step in 1..=reach as usize {
                let (shift, cost) = (step * stride, (step * step) as u16);
                let relax = |(own, other): (&mut u16, &u16)| *own = (*own).min(other + cost);
                field.squared[shift..].iter_mut().zip(&before).for_each(relax);
                field.squared.iter_mut().zip(&before[shift..]).for_each(relax);
            }
        }
        field
    }

    /// From centre to centre. Where that is past the reach, some distance that is past it too.
    pub fn at(&self, cell: IVec3) -> f64 {
        f64::from(self.squared[self.index(cell)]).sqrt()
    }

    fn index(&self, cell: IVec3) -> usize {
        let (offset, size) = ((cell - self.region.min).as_i64vec3(), self.region.size());
        ((offset.y * size.z + offset.z) * size.x + offset.x) as usize
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn distances_within_the_reach_are_exact(
            solids in prop::collection::vec([-7..=7, -7..=7, -7..=7], 1..20), reach in 1..5,
        ) {
            let region = Region::around(IVec3::ZERO, IVec3::new(3, 2, 4));
            let field = DistanceField::new(region, reach, |cell| solids.contains(&cell.into()));
            for cell in region.cells() {
                let squares = solids.iter().map(|&solid| cell.distance_squared(solid.into()));
                let nearest = f64::from(squares.min().unwrap()).sqrt();
                let (found, reach) = (field.at(cell), f64::from(reach));
                let is_right = found == nearest || found.min(nearest) > reach;
                prop_assert!(is_right, "{found} for {nearest} at {cell}");
            }
        }
    }
}
