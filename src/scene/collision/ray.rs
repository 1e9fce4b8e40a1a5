//! Finding the block that a line of sight meets.

use glam::{DVec3, IVec3};

use crate::cells::{BlockId, Neighbourhood};

/// Where a ray enters a solid cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    /// The one that was met.
    pub cell: IVec3,
    /// Out of the face that was hit.
    pub normal: IVec3,
    /// From the ray's origin, in blocks.
    pub distance: f64,
}

impl Hit {
    /// The empty cell in front of the face.
    pub fn outside(&self) -> IVec3 {
        self.cell + self.normal
    }
}

/// The cells that a ray enters after its first, within `reach`. `direction` is a unit vector.
fn walk(origin: DVec3, direction: DVec3, reach: f64) -> impl Iterator<Item = Hit> {
    let mut cell = origin.floor().as_ivec3();
    let step = direction.signum().as_ivec3();
    std::iter::from_fn(move || {
        let walls = (cell + step.max(IVec3::ZERO)).as_dvec3();
        let is_parallel = direction.cmpeq(DVec3::ZERO);
        let distances = DVec3::select(is_parallel, DVec3::INFINITY, (walls - origin) / direction);
        let axis = distances.min_position();
        cell[axis] += step[axis];
        let hit = Hit { cell, normal: -step * IVec3::AXES[axis], distance: distances[axis] };
        (hit.distance <= reach).then_some(hit)
    })
}

/// Walks the grid from `origin` along the unit vector `direction` to the first solid cell that
/// follows an empty one, so an eye inside a hill aims at what it sees beyond.
pub fn cast(
    origin: DVec3,
    direction: DVec3,
    reach: f64,
    mut is_solid: impl FnMut(IVec3) -> bool,
) -> Option<Hit> {
    let mut was_solid = is_solid(origin.floor().as_ivec3());
    walk(origin, direction, reach).find(|hit| {
        let solid = is_solid(hit.cell);
        !std::mem::replace(&mut was_solid, solid) && solid
    })
}

/// As [`cast`], but against the real shapes of blocks, as far as they lie in their own cells.
/// Gives the cell, the distance and the normal that faces the ray.
pub fn cast_at_shapes(
    origin: DVec3,
    direction: DVec3,
    reach: f64,
    around: &mut Neighbourhood<impl FnMut(IVec3) -> BlockId>,
) -> Option<(IVec3, f64, DVec3)> {
    let start = Hit { cell: origin.floor().as_ivec3(), normal: IVec3::ZERO, distance: 0.0 };
    let mut was_cube = true;
    [start].into_iter().chain(walk(origin, direction, reach)).find_map(|entry| {
        let Hit { cell, normal, distance } = entry;
        let is_cube = around.is_cube(cell);
        let was_cube = std::mem::replace(&mut was_cube, is_cube);
        if is_cube {
            return (!was_cube).then_some((cell, distance, normal.as_dvec3()));
        }
        // From a little way back, since a facet may lie on the cell's very side.
        let from = (distance - 1.0).max(0.0);
        let local = (origin + from * direction - cell.as_dvec3()).as_vec3();
        let hits = around.facets(cell).into_iter().filter_map(|(_, facet)| {
            let distance = from + f64::from(facet.intersect(local, direction.as_vec3())?);
            let normal = facet.normal().as_dvec3();
            Some((cell, distance, -normal.dot(direction).signum() * normal))
        });
        hits.filter(|hit| hit.1 <= reach).min_by(|a, b| a.1.total_cmp(&b.1))
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn a_ray_meets_the_wall_of_a_room_where_geometry_says(
            eye in [-4.0..4.0, -4.0..4.0, -4.0..4.0], towards in [-3..=3, -3..=3, -3..=3],
        ) {
            prop_assume!(towards != [0; 3]);
            let (eye, direction) = (DVec3::from(eye), IVec3::from(towards).as_dvec3().normalize());
            let is_wall = |cell: IVec3| cell.min_element() < -5 || cell.max_element() >= 5;
            let expected = ((direction.signum() * 5.0 - eye) / direction).min_element();
            let hit = cast(eye, direction, 30.0, is_wall).unwrap();
            prop_assert!((hit.distance - expected).abs() < 1e-9);
            prop_assert!(is_wall(hit.cell) && !is_wall(hit.outside()));
            prop_assert_eq!(cast(eye, direction, expected - 0.01, is_wall), None);
        }
    }
}
