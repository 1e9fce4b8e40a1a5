//! The places on the seabed where things live.

use glam::{DVec2, DVec3, IVec2, IVec3, Vec3Swizzles};

use crate::cells::Area;
use crate::random::Seed;
use crate::terrain::generator::{Survey, Terrain};

/// Water must be at least this deep.
const MIN_DEPTH: i32 = 5;
/// Rocks and corals reach this far above the bed.
const CLUTTER: i32 = 3;

/// Two clusters of seaweed, perhaps with a vent between them and a school of fish above.
pub struct Colony {
    pub seed: Seed,
    /// The lowest cell of water in the middle.
    pub centre: IVec3,
    /// Where stalks of seaweed can stand.
    pub roots: Vec<DVec3>,
    pub vent: bool,
    /// The height at which fish clear the bed and stay under the surface.
    pub school: Option<f64>,
}

impl Colony {
    /// The side of the grid's cells, each of which has at most one colony.
    pub const CELL: i32 = 16;
    /// No fish strays further than this from the middle.
    pub const RADIUS: i32 = 6;
    const ROOTS: usize = 24;

    pub fn find(terrain: &Terrain, survey: &mut Survey, cell: IVec2) -> Option<Self> {
        let seed = terrain.seed.named("life").at(cell);
        let mut dice = seed.dice();
        let at = cell * Self::CELL + IVec2::new(dice.whole(3, 12), dice.whole(3, 12));
        let bed = survey.ground(at).top();
        if !dice.chance(0.75) || bed + MIN_DEPTH > terrain.sea_level {
            return None;
        }

        let side = DVec2::from_angle(dice.between(0.7, 1.8).into());
        let clusters =
            [side * f64::from(dice.between(2.5, 4.0)), side * f64::from(dice.between(-6.0, -4.0))];
        let roots = clusters.iter().cycle().take(Self::ROOTS).map(|cluster| {
            let scatter = DVec2::from_angle(dice.between(0.0, 6.3).into())
                * f64::from(dice.between(0.3, 2.0));
            let root = at.as_dvec2() + cluster + scatter;
            root.extend(survey.ground(root.floor().as_ivec2()).top().into()).xzy()
        });
        let roots = roots.collect();

        let vent = dice.chance(0.4);
        let school = dice.chance(0.5).then(|| {
            let around = Area { min: IVec2::splat(-2), max: IVec2::splat(3) }.columns();
            let tops = around.map(|step| survey.ground(at + step * Self::RADIUS / 2).top());
            f64::from(tops.fold(bed, i32::max) + CLUTTER) + f64::from(dice.between(1.1, 1.5))
        });
        let school = school.filter(|&height| height + 2.0 < terrain.sea_level.into());
        Some(Self { seed, centre: at.extend(bed).xzy(), roots, vent, school })
    }
}
