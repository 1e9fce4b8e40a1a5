//! The light tree that `light/lamps.glsl` walks to pick a lamp.
//!
//! Nodes are split at the spatial middle and not at the median, so lamps that stand far apart never
//! share a small cluster, whose centre would be far from both.

use std::f32::consts::PI;

use glam::Vec3;

use crate::render::shaders::{
    LAMP_LEAF, LAMP_REGIONS, LUMINANCE, Lamp, LampCluster, LampNode, LampRegion, NO_LAMPS,
};

#[derive(Clone, Copy, Debug)]
struct Cluster {
    low: Vec3,
    high: Vec3,
    power: f32,
    /// The power that shines along each axis, and against it.
    directional_power: [Vec3; 2],
    /// The index of its node, or that of its only lamp plus `LAMP_LEAF`.
    link: u32,
}

#[derive(Debug, Default)]
pub struct LampTree {
    lamps: Vec<Lamp>,
    nodes: Vec<[Cluster; 2]>,
    root: Option<Cluster>,
}

impl LampTree {
    pub fn new(lamps: Vec<Lamp>) -> Self {
        let leaf = |(index, lamp): (u32, &Lamp)| {
            let [low, high] = bounds(lamp);
            Cluster {
                low,
                high,
                power: power(lamp),
                directional_power: directional_power(lamp),
                link: LAMP_LEAF + index,
            }
        };
        let mut leaves: Vec<_> = (0..).zip(&lamps).map(leaf).collect();
        let mut nodes = Vec::with_capacity(lamps.len());
        let root = (!leaves.is_empty()).then(|| build(&mut leaves, &mut nodes));
        Self { lamps, nodes, root }
    }

    pub fn lamps(&self) -> &[Lamp] {
        &self.lamps
    }

    /// The link that a walk starts from.
    pub fn root(&self) -> u32 {
        self.root.map_or(NO_LAMPS, |root| root.link)
    }

    pub fn shifted(&self, shift: Vec3) -> Self {
        let moved = |it: Cluster| Cluster { low: it.low + shift, high: it.high + shift, ..it };
        Self {
            lamps: self
                .lamps
                .iter()
                .map(|lamp| Lamp { origin: lamp.origin + shift, ..*lamp })
                .collect(),
            nodes: self.nodes.iter().map(|children| children.map(moved)).collect(),
            root: self.root.map(moved),
        }
    }

    /// Both trees under one root.
    pub fn joined(mut self, other: Self) -> Self {
        let (lamps, nodes) = (self.lamps.len() as u32, self.nodes.len() as u32);
        let relinked = |it: Cluster| Cluster {
            link: it.link + if it.link < LAMP_LEAF { nodes } else { lamps },
            ..it
        };
        self.lamps.extend(other.lamps);
        self.nodes.extend(other.nodes.iter().map(|children| children.map(relinked)));
        let roots = self.root.into_iter().chain(other.root.map(relinked));
        self.root = roots.reduce(|first, second| join([first, second], &mut self.nodes));
        self
    }

    pub fn nodes(&self) -> Vec<LampNode> {
        let record =
            |Cluster { low, high, directional_power: [along, against], link, .. }| LampCluster {
                centre: low.midpoint(high),
                half_size: 0.5 * (high - low),
                along,
                against,
                link,
            };
        self.nodes
            .iter()
            .map(|children| LampNode { children: children.map(record), ..Default::default() })
            .collect()
    }

    /// A cut through the tree: a few boxes that hold every lamp once, and are tightest near the
    /// origin.
    pub fn regions(&self) -> [LampRegion; LAMP_REGIONS as usize] {
        let apparent_size = |cluster: &Cluster| {
            let nearest = Vec3::ZERO.clamp(cluster.low, cluster.high);
            cluster.low.distance(cluster.high) / (nearest.length() + 16.0)
        };
        let mut cut = Vec::from_iter(self.root);
        while cut.len() < LAMP_REGIONS as usize {
            let inner = (0..cut.len()).filter(|&index| cut[index].link < LAMP_LEAF);
            let sizes = inner.map(|index| (apparent_size(&cut[index]), index));
            let Some((_, widest)) = sizes.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let link = cut.swap_remove(widest).link;
            cut.extend(self.nodes[link as usize]);
        }
        let region = |&Cluster { low, high, power, .. }| LampRegion { low, high, power };
        std::array::from_fn(|index| cut.get(index).map(region).unwrap_or_default())
    }
}

fn build(leaves: &mut [Cluster], nodes: &mut Vec<[Cluster; 2]>) -> Cluster {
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
    // Far from the origin, centres can round to one point. Then any split will do.
    let (first, second) = leaves.split_at_mut(if below == 0 { leaves.len() / 2 } else { below });
    join([first, second].map(|half| build(half, nodes)), nodes)
}

fn join([first, second]: [Cluster; 2], nodes: &mut Vec<[Cluster; 2]>) -> Cluster {
    nodes.push([first, second]);
    Cluster {
        low: first.low.min(second.low),
        high: first.high.max(second.high),
        power: first.power + second.power,
        directional_power: [0, 1]
            .map(|side| first.directional_power[side] + second.directional_power[side]),
        link: nodes.len() as u32 - 1,
    }
}

/// The lowest and the highest corner of a box around the lamp.
fn bounds(lamp: &Lamp) -> [Vec3; 2] {
    let [u, v, w] = lamp.axes;
    if lamp.is_sphere != 0 {
        let reach = (u * u + v * v + w * w).powf(0.5);
        return [lamp.origin - reach, lamp.origin + reach];
    }
    [Vec3::min, Vec3::max].map(|end| lamp.origin + end(u, Vec3::ZERO) + end(v, Vec3::ZERO))
}

/// The power along each positive and each negative axis. A sphere counts as a cube.
fn directional_power(lamp: &Lamp) -> [Vec3; 2] {
    if lamp.is_sphere != 0 {
        return [Vec3::splat(power(lamp) / 6.0); 2];
    }
    let flux = lamp.radiance.dot(LUMINANCE) * lamp.axes[0].cross(lamp.axes[1]);
    [flux, -flux].map(|it| it.max(Vec3::ZERO))
}

/// Luminance times area. That of an ellipsoid is near enough for choosing a lamp.
pub fn power(lamp: &Lamp) -> f32 {
    let [u, v, w] = lamp.axes;
    let area = match lamp.is_sphere {
        0 => u.cross(v).length(),
        _ => 4.0 / 3.0 * PI * (u.cross(v).length() + v.cross(w).length() + w.cross(u).length()),
    };
    lamp.radiance.dot(LUMINANCE) * area
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn trees() -> impl Strategy<Value = LampTree> {
        let axis = || [-4f32..4.0, -4f32..4.0, -4f32..4.0].prop_map(Vec3::from);
        let lamp = (any::<[u8; 3]>(), [axis(), axis(), axis()], 0..2_u32).prop_map(
            |(cell, axes, is_sphere)| Lamp {
                // Some land on one spot.
                origin: Vec3::from(cell.map(|side| f32::from(side / 64 * 50))),
                axes,
                radiance: Vec3::ONE,
                is_sphere,
                ..Default::default()
            },
        );
        (prop::collection::vec(lamp, 1..40), any::<prop::sample::Index>()).prop_map(
            |(mut lamps, cut)| {
                let others = lamps.split_off(cut.index(lamps.len() + 1));
                LampTree::new(lamps).joined(LampTree::new(others))
            },
        )
    }

    /// The lamps below `link`, once every cluster on the way is known to enclose its own.
    fn reached(link: u32, nodes: &[LampNode], lamps: &[Lamp]) -> Vec<usize> {
        if link >= LAMP_LEAF {
            return vec![(link - LAMP_LEAF) as usize];
        }
        let below = |cluster: LampCluster| {
            let indices = reached(cluster.link, nodes, lamps);
            let own = || indices.iter().map(|&index| &lamps[index]);
            let is_inside =
                |point: Vec3| (point - cluster.centre).abs().cmple(cluster.half_size + 1e-3).all();
            assert!(own().flat_map(bounds).all(is_inside));
            // No quad's light is understated, towards any corner of a cube.
            for signs in (0..8).map(|bits| {
                Vec3::from([1, 2, 4].map(|bit| if bits & bit > 0 { 1.0 } else { -1.0 }))
            }) {
                let shone = |lamp: &Lamp| lamp.axes[0].cross(lamp.axes[1]).dot(signs).max(0.0);
                let light: f32 = own().filter(|lamp| lamp.is_sphere == 0).map(shone).sum();
                let stated = Vec3::select(signs.cmpgt(Vec3::ZERO), cluster.along, cluster.against);
                assert!(light <= 1.001 * stated.element_sum() + 1e-3);
            }
            indices
        };
        nodes[link as usize].children.map(below).concat()
    }

    proptest! {
        #![proptest_config(seeded(256))]

        /// The walk drops a cluster that lies wholly behind a surface or faces away, so one that
        /// left out a lamp would lose its light.
        #[test]
        fn one_way_leads_to_each_lamp_through_clusters_that_enclose_it(tree in trees()) {
            let count = tree.lamps().len();
            let mut indices = reached(tree.root(), &tree.nodes(), tree.lamps());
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
            let ceiling = tree.shifted(shift).regions().map(|it| from(it.power, point.clamp(it.low, it.high)));
            let light = tree.lamps().iter().map(|lamp| from(power(lamp), lamp.origin + shift));
            prop_assert!(light.sum::<f32>() <= 1.001 * ceiling.iter().sum::<f32>());
        }
    }
}
