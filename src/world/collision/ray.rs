//! Finding the block that a line of sight meets.

use glam::{DVec3, IVec3};

/// Where a ray enters a solid cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub cell: IVec3,
    /// Out of the face that was hit.
    pub normal: IVec3,
    pub distance: f64,
}

impl Hit {
    /// The empty cell in front of the face.
    pub fn outside(&self) -> IVec3 {
        self.cell + self.normal
    }
}

/// Walks the grid from `origin` along the unit vector `direction` to the first solid cell that
/// follows an empty one, so an eye inside a hill aims at what it sees beyond.
pub fn cast(
    origin: DVec3,
    direction: DVec3,
    reach: f64,
    mut is_solid: impl FnMut(IVec3) -> bool,
) -> Option<Hit> {
    let mut cell = origin.floor().as_ivec3();
    let step = direction.signum().as_ivec3();
    let mut was_solid = is_solid(cell);
    loop {
        let walls = (cell + step.max(IVec3::ZERO)).as_dvec3();
        let is_parallel = direction.cmpeq(DVec3::ZERO);
        let distances = DVec3::select(is_parallel, DVec3::INFINITY, (walls - origin) / direction);
        let axis = distances.min_position();
        if distances[axis] > reach {
            return None;
        }
        cell[axis] += step[axis];
        let solid = is_solid(cell);
        if solid && !was_solid {
            return Some(Hit {
                cell,
                normal: -step * IVec3::AXES[axis],
                distance: distances[axis],
            });
        }
        was_solid = solid;
    }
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
