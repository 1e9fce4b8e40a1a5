//! The tree that `lamps.glsl` walks to pick a lamp.
//!
//! It is cut at the middle of space and not of the list, so lamps that stand far apart are never
//! in one small cluster, whose centre would say nothing about either.

use glam::Vec3;

use crate::render::shaders::{
    LAMP_LEAF, LAMP_REGIONS, LUMINANCE, Lamp, LampCluster, LampFork, LampRegion, NO_LAMPS,
};

#[derive(Clone, Copy, Debug)]
struct Cluster {
    low: Vec3,
    high: Vec3,
    power: f32,
    /// The index of its fork, or that of its only lamp plus `LAMP_LEAF`.
    link: u32,
}

#[derive(Debug, Default)]
pub struct LampTree {
    lamps: Vec<Lamp>,
    forks: Vec<[Cluster; 2]>,
    root: Option<Cluster>,
}

impl LampTree {
    pub fn new(lamps: Vec<Lamp>) -> Self {
        let leaf = |(index, lamp): (u32, &Lamp)| {
            let axis = |turn| Vec3::AXES[((lamp.face / 2 + turn) % 3) as usize];
            let high = lamp.corner + lamp.size.x * axis(1) + lamp.size.y * axis(2);
            Cluster { low: lamp.corner, high, power: power(lamp), link: LAMP_LEAF + index }
        };
        let mut leaves: Vec<_> = (0..).zip(&lamps).map(leaf).collect();
        let mut forks = Vec::with_capacity(lamps.len());
        let root = (!leaves.is_empty()).then(|| grow(&mut leaves, &mut forks));
        Self { lamps, forks, root }
    }

    pub fn lamps(&self) -> &[Lamp] {
        &self.lamps
    }

    /// The link that a walk starts from.
    pub fn root(&self) -> u32 {
        self.root.map_or(NO_LAMPS, |root| root.link)
    }

    /// The forks, moved by `shift`.
    pub fn forks(&self, shift: Vec3) -> Vec<LampFork> {
        let sphere = |Cluster { low, high, power, link }| LampCluster {
            centre: low.midpoint(high) + shift,
            radius_squared: 0.25 * low.distance_squared(high),
            power,
            link,
        };
        self.forks.iter().map(|halves| LampFork { halves: halves.map(sphere) }).collect()
    }

    /// A few boxes that hold every lamp once, moved by `shift`. They are tightest near the origin.
    pub fn regions(&self, shift: Vec3) -> [LampRegion; LAMP_REGIONS as usize] {
        let apparent_size = |cluster: &Cluster| {
            let nearest = Vec3::ZERO.clamp(cluster.low + shift, cluster.high + shift);
            cluster.low.distance(cluster.high) / (nearest.length() + 16.0)
        };
        let mut cut = Vec::from_iter(self.root);
        while cut.len() < LAMP_REGIONS as usize {
            let forking = (0..cut.len()).filter(|&index| cut[index].link < LAMP_LEAF);
            let sizes = forking.map(|index| (apparent_size(&cut[index]), index));
            let Some((_, widest)) = sizes.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let link = cut.swap_remove(widest).link;
            cut.extend(self.forks[link as usize]);
        }
        let region = |&Cluster { low, high, power, .. }| LampRegion {
            low: low + shift,
            high: high + shift,
            power,
        };
        std::array::from_fn(|index| cut.get(index).map(region).unwrap_or_default())
    }
}

fn grow(leaves: &mut [Cluster], forks: &mut Vec<[Cluster; 2]>) -> Cluster {
    if let [leaf] = leaves {
        return *leaf;
    }
    let centre = |leaf: &Cluster| leaf.low.midpoint(leaf.high);
    let enclose = |(low, high): (Vec3, Vec3), point| (low.min(point), high.max(point));
    let (low, high) = leaves.iter().map(centre).fold((Vec3::MAX, Vec3::MIN), enclose);
    let axis = (high - low).max_position();
    let mut below = 0;
    for index in 0..leaves.len() {
        if centre(&leaves[index])[axis] < low[axis].midpoint(high[axis]) {
            leaves.swap(below, index);
            below += 1;
        }
    }
    // Far from the anchor, centres can round to one point.
    let (first, second) = leaves.split_at_mut(if below == 0 { leaves.len() / 2 } else { below });
    let [first, second] = [first, second].map(|half| grow(half, forks));
    forks.push([first, second]);
    Cluster {
        low: first.low.min(second.low),
        high: first.high.max(second.high),
        power: first.power + second.power,
        link: forks.len() as u32 - 1,
    }
}

pub fn power(lamp: &Lamp) -> f32 {
    lamp.radiance.dot(LUMINANCE) * lamp.size.element_product()
}

#[cfg(test)]
mod tests {
    use glam::Vec2;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn trees() -> impl Strategy<Value = LampTree> {
        let lamp =
            (any::<[u8; 3]>(), 0u32..6, [1u8..5, 1u8..5]).prop_map(|(cell, face, size)| Lamp {
                // Some land on one spot.
                corner: Vec3::from(cell.map(|side| f32::from(side / 64 * 50))),
                size: Vec2::from(size.map(f32::from)),
                face,
                radiance: Vec3::ONE,
            });
        prop::collection::vec(lamp, 1..40).prop_map(LampTree::new)
    }

    /// The lamps below `link`, once every cluster on the way is known to enclose its own.
    fn reached(link: u32, forks: &[LampFork], lamps: &[Lamp]) -> Vec<usize> {
        if link >= LAMP_LEAF {
            return vec![(link - LAMP_LEAF) as usize];
        }
        let below = |cluster: LampCluster| {
            let indices = reached(cluster.link, forks, lamps);
            let own = || indices.iter().map(|&index| &lamps[index]);
            let reach = cluster.radius_squared + 1e-2;
            assert!(own().all(|lamp| lamp.corner.distance_squared(cluster.centre) <= reach));
            assert!((cluster.power - own().map(power).sum::<f32>()).abs() < 1e-3);
            indices
        };
        forks[link as usize].halves.map(below).concat()
    }

    proptest! {
        #![proptest_config(seeded(256))]

        /// The walk drops a cluster that lies wholly behind a surface, so one that left out a
        /// lamp would lose its light.
        #[test]
        fn one_way_leads_to_each_lamp_through_clusters_that_enclose_it(tree in trees()) {
            let count = tree.lamps().len();
            let mut indices = reached(tree.root(), &tree.forks(Vec3::ZERO), tree.lamps());
            indices.sort_unstable();
            prop_assert!(indices.into_iter().eq(0..count));
        }

        #[test]
        fn the_regions_never_understate_the_light_at_a_point(
            tree in trees(),
            shift in [-200f32..200.0, -200f32..200.0, -200f32..200.0],
            point in [-200f32..200.0, -200f32..200.0, -200f32..200.0],
        ) {
            let (shift, point) = (Vec3::from(shift), Vec3::from(point));
            let from = |power: f32, place: Vec3| power / point.distance_squared(place).max(1e-3);
            let ceiling = tree.regions(shift).map(|it| from(it.power, point.clamp(it.low, it.high)));
            let light = tree.lamps().iter().map(|lamp| from(power(lamp), lamp.corner + shift));
            prop_assert!(light.sum::<f32>() <= 1.001 * ceiling.iter().sum::<f32>());
        }
    }
}
